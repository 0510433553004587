// The BI benchmark's comparison of results, and its arithmetic.
import assert from 'node:assert/strict';
import test from 'node:test';

import { firstDifference, parseResults, parseTimings } from '../../bench/bi/reads.mjs';
import { compareTimes } from '../../bench/bi/report.mjs';

const reads = parseResults(`7|7|{"tag": "a|b"}|[{"relatedTag.name": "x|y", "count": 2}]
7|7|{"tag": "c"}|[]
15|15a|{"person1Id": "1"}|[{"weight": 0.5}]
`);

test('any difference in the rows is found', () => {
    assert.deepEqual(reads[0], { query: 7, variant: '7', parameters: { tag: 'a|b' }, rows: [['x|y', 2]] });
    assert.equal(firstDifference(reads[0].rows, [['x|y', 2 + 1e-12]]), undefined);
    for (const other of [[], [['x|y', 3]], [['x', 2]], [['x|y', '2']], [['x|y', 2, 0]]])
        assert.ok(firstDifference(reads[0].rows, other));
});

test("a variant's time is the mean of its bindings in the median round", () => {
    assert.deepEqual(
        parseTimings(
            'tool|sf|day|batch_type|q|parameters|time\nG|1|d|power|writes||9\nG|1|d|power|7|{"tag": "a|b"}|2\n',
        ),
        [2],
    );
    const { queries, geometric_mean: mean } = compareTimes(
        reads,
        [1, 3, 1, 9, 9, 1, 1, 1, 1],
        [4, 4, 8, 4, 4, 8, 4, 4, 8],
    );
    assert.deepEqual(
        queries.map((row) => [row.gabbro_ms, row.ratio]),
        [
            [2000, 2],
            [1000, 8],
        ],
    );
    assert.ok(Math.abs(mean - 4) < 1e-9);
});

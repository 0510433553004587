// make bench: node main.mjs SF DATA_ROOT [PHASE ...]. docs/performance.md describes the phases.
import { writeJson, writeText } from '../lib/files.mjs';
import { ROOT, Workspace, runMain } from '../lib/workspace.mjs';
import { load, reads, throughput } from './gabbro.mjs';
import { capped, deletes, scale, stream, threads, twoHop } from './limits.mjs';
import { ladybug, postgresql } from './peers.mjs';
import { chartOf, sectionsOf } from './report.mjs';
import { resultsOf } from './results.mjs';

const USUAL_PHASES = {
    load,
    postgresql,
    ladybug,
    reads,
    throughput,
    'two-hop': twoHop,
    threads,
    stream,
    deletes,
    capped,
};
const PHASES = { ...USUAL_PHASES, scale };

/** @param {Workspace} work */
function report(work) {
    const results = resultsOf(
        work.scaleFactor,
        Object.fromEntries(Object.keys(PHASES).map((name) => [name, work.saved(name)])),
    );
    writeJson(`${ROOT}/results.json`, results);
    if (results.reads.length) writeText(`${ROOT}/reads.svg`, chartOf(results));
    console.log(`\n${Object.values(sectionsOf(results)).join('\n\n')}\n`);
    console.log(`Written to ${ROOT}/results.json. These figures are not audited, and the data is not LDBC's.`);
}

runMain(() => {
    const [scaleFactor, dataRoot, ...names] = process.argv.slice(2);
    const work = new Workspace('interactive', Number(scaleFactor), dataRoot);
    try {
        work.runPhases(
            PHASES,
            names.length ? names.filter((name) => name !== 'report') : Object.keys(USUAL_PHASES),
        );
    } finally {
        if (work.saved('load') || work.saved('scale')) report(work);
    }
});

// make bench-docs: puts the figures of results.json in docs/performance.md, and redraws its chart.
import { readJson, writeText } from '../lib/files.mjs';
import { refreshSections } from '../lib/tables.mjs';
import { ROOT, runMain } from '../lib/workspace.mjs';
import { chartOf, sectionsOf } from './report.mjs';

runMain(() => {
    const results = readJson(`${ROOT}/results.json`);
    if (!results.reads.length) throw new Error('results.json lacks the reads: run make bench first');
    const sections = sectionsOf(results);
    const chart = '![Median latency of each read on the three systems](performance.svg)';
    refreshSections('docs/performance.md', { ...sections, reads: `${chart}\n\n${sections.reads}` });
    writeText('docs/performance.svg', chartOf(results));
});

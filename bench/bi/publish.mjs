// make bench-bi-docs: puts the BI benchmark's latest figures in docs/performance.md.
import fs from 'node:fs';

import { readJson } from '../lib/files.mjs';
import { refreshSections } from '../lib/tables.mjs';
import { runMain } from '../lib/workspace.mjs';
import { RESULTS_FILE, sectionOf } from './report.mjs';

runMain(() => {
    if (!fs.existsSync(RESULTS_FILE)) throw new Error(`there is no ${RESULTS_FILE}: run make bench-bi first`);
    refreshSections('docs/performance.md', { bi: sectionOf(readJson(RESULTS_FILE)) });
});

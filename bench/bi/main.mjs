// make bench-bi: node main.mjs SF DATA_ROOT. docs/performance.md describes the method.
import fs from 'node:fs';

import { DuckDB } from '../duckdb/duckdb.mjs';
import { writeJson } from '../lib/files.mjs';
import { MEMORY_BYTES, describeMachine } from '../lib/machine.mjs';
import { GABBRO, run } from '../lib/process.mjs';
import { Workspace, runMain } from '../lib/workspace.mjs';
import { firstDifference, parseResults, parseTimings, writeParameters } from './reads.mjs';
import { RESULTS_FILE, compareTimes, sectionOf } from './report.mjs';

const BINDINGS = 10;
const ROUNDS = 3;

/** @typedef {import('./reads.mjs').Read} Read */

/**
 * Runs reads one at a time on the initial snapshot.
 * @param {Workspace} work
 * @param {import('../lib/process.mjs').Word[]} flags
 * @returns {{reads: Read[], seconds: number[]}}
 */
function runGabbro(work, flags) {
    const out = work.fresh('out');
    run(GABBRO, [
        'bi',
        work.path('gabbro'),
        work.data(),
        '--only',
        'reads',
        '--threads',
        1,
        '--bindings',
        BINDINGS,
        '--memory',
        MEMORY_BYTES,
        '--out',
        out,
        ...flags,
    ]);
    return {
        reads: parseResults(fs.readFileSync(`${out}/results.csv`, 'utf8')),
        seconds: parseTimings(fs.readFileSync(`${out}/timings.csv`, 'utf8')),
    };
}

/**
 * @param {DuckDB} duckdb
 * @param {Read[]} reads with Gabbro's rows
 */
async function compareResults(duckdb, reads) {
    for (const read of reads) {
        const difference = firstDifference(read.rows, (await duckdb.run(read)).rows);
        if (difference)
            throw new Error(
                `Gabbro and DuckDB differ on BI ${read.variant} ${JSON.stringify(read.parameters)}: ${difference}`,
            );
    }
}

async function main() {
    const [scaleFactor, dataRoot] = process.argv.slice(2);
    const work = new Workspace('bi', Number(scaleFactor), dataRoot);
    fs.rmSync(RESULTS_FILE, { force: true });
    const duckdb = new DuckDB();

    console.error('Loading both systems');
    run(GABBRO, ['load', work.fresh('gabbro'), work.data(), '--memory', MEMORY_BYTES]);
    work.fresh('duckdb.wal');
    await duckdb.load(work.fresh('duckdb'), work.data());

    console.error('Comparing results');
    const { reads } = runGabbro(work, ['--batches', 0]);
    await compareResults(duckdb, reads);

    console.error('Timing');
    writeParameters(work.fresh('parameters'), reads);
    const gabbro = runGabbro(work, ['--batches', ROUNDS - 1, '--parameters', work.path('parameters')]).seconds;
    const theirs = [];
    for (const i of gabbro.keys()) theirs.push((await duckdb.run(reads[i % reads.length])).seconds);

    const results = {
        scale_factor: work.scaleFactor,
        date: work.started.slice(0, 10),
        machine: describeMachine(),
        duckdb: duckdb.version,
        compared: reads.length,
        ...compareTimes(reads, gabbro, theirs),
    };
    writeJson(RESULTS_FILE, results);
    console.log(`\n${sectionOf(results)}\n`);
    console.log(`Written to ${RESULTS_FILE}. These figures are not audited, and the data is not LDBC's.`);
}

await main().catch((error) =>
    runMain(() => {
        throw error;
    }),
);

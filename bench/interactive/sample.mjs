// The sample of reads that every system answers and is timed on.
import { readJson, writeJson } from '../lib/files.mjs';
import { GABBRO, run } from '../lib/process.mjs';
import { median } from '../lib/statistics.mjs';

/** @typedef {import('../lib/workspace.mjs').Workspace} Workspace */
/** @typedef {import('../lib/process.mjs').Word} Word */
/**
 * @typedef {{round: number, op: string, variant: string, operation: Record<string, any>,
 *     operationResult: unknown}} Entry
 */
/** @typedef {Record<string, number[]>} Latencies for each read, the microseconds of each binding in turn */

export const MEASURE = 'build/bench/measure';
export const SAMPLE = 'sample.v2';
export const ROUNDS = 50;
export const PASSES = 3;

/**
 * @param {Word[]} words
 * @returns {any}
 */
export function measure(words) {
    return JSON.parse(run(MEASURE, words));
}

/**
 * @param {Workspace} work
 * @returns {Entry[]}
 */
export function readSample(work) {
    return readJson(work.path(SAMPLE));
}

/**
 * @param {Entry[]} entries
 * @param {number[][]} passes each with a time for every entry
 * @returns {Latencies} each the median of its passes
 */
export function byRead(entries, passes) {
    /** @type {Latencies} */
    const latencies = {};
    entries.forEach((entry, i) =>
        (latencies[entry.op + entry.variant] ??= []).push(median(passes.map((pass) => pass[i]))),
    );
    return latencies;
}

/**
 * @param {Workspace} work
 * @param {string} target a database folder or a URL
 * @param {Word[]} flags
 * @param {number} rounds
 * @returns {Latencies}
 */
export function timeSample(work, target, flags, rounds = ROUNDS) {
    const entries = readSample(work).filter((entry) => entry.round < rounds);
    writeJson(work.path('timed.v2'), entries);
    return byRead(entries, measure(['latency', target, work.path('timed.v2'), '--passes', PASSES, ...flags]));
}

/**
 * Throws unless the target gives the file's results.
 * @param {string} peer whose results are on one side, and Gabbro's on the other
 * @param {string} target
 * @param {string} file
 */
export function requireAgreement(peer, target, file) {
    try {
        run(GABBRO, ['validate', target, file]);
    } catch (error) {
        throw new Error(`${peer}'s results were not found to agree with Gabbro's\n${error}`);
    }
}

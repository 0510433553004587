// Running other programs, and timing them.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const GABBRO = 'build/gabbro';

/** @typedef {string | number} Word */

/**
 * Runs a program to its end, and throws with what it printed unless it succeeds.
 * @param {string} program
 * @param {Word[]} words
 * @returns {string} its standard output
 */
export function run(program, words) {
    const child = spawnSync(program, words.map(String), { encoding: 'utf8', maxBuffer: 2 ** 28 });
    if (child.status !== 0) {
        const reason = child.error?.message ?? child.signal ?? `exit status ${child.status}`;
        throw new Error(`${program} ${words.join(' ')}: ${reason}\n${child.stdout ?? ''}${child.stderr ?? ''}`);
    }
    return child.stdout;
}

/**
 * @template T
 * @param {() => T} work
 * @returns {{value: T, seconds: number}}
 */
export function timed(work) {
    const start = performance.now();
    const value = work();
    return { value, seconds: (performance.now() - start) / 1000 };
}

/**
 * As run(), also measuring the program's time and peak resident memory.
 * @param {string} program
 * @param {Word[]} words
 * @returns {{output: string, seconds: number, peakBytes: number}}
 */
export function runMeasured(program, words) {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gabbro-bench.'));
    const file = path.join(folder, 'peak');
    try {
        const { value, seconds } = timed(() => run('time', ['--format=%M', `--output=${file}`, program, ...words]));
        return { output: value, seconds, peakBytes: 1024 * Number(fs.readFileSync(file, 'utf8')) };
    } finally {
        fs.rmSync(folder, { recursive: true });
    }
}

// BI reads as the official files hold them, and whether two systems agree on one.
import fs from 'node:fs';
import path from 'node:path';

const TOLERANCE = 1e-9;

/** @typedef {string | number | boolean} Cell */
/** @typedef {{query: number, variant: string, parameters: Record<string, string>, rows: Cell[][]}} Read */

/**
 * @param {string} text of a results.csv
 * @returns {Read[]}
 */
export function parseResults(text) {
    return text
        .trimEnd()
        .split('\n')
        .map((line) => {
            const [, query, variant, parameters, results] = /^(\d+)\|(\w+)\|(\{.*?"\})\|(.*)$/.exec(line) ?? [];
            /** @type {Cell[][]} */
            const rows = JSON.parse(results).map(Object.values);
            if (rows.flat().some((cell) => Number.isInteger(cell) && !Number.isSafeInteger(cell)))
                throw new Error(`BI ${variant} has an integer beyond 2^53`);
            return { query: Number(query), variant, parameters: JSON.parse(parameters), rows };
        });
}

/**
 * @param {string} text of a timings.csv
 * @returns {number[]} each read's seconds, in order
 */
export function parseTimings(text) {
    return text
        .trimEnd()
        .split('\n')
        .map((line) => line.split('|'))
        .filter((cells) => /^\d/.test(cells[4]))
        .map((cells) => Number(cells.at(-1)));
}

/**
 * Writes a bi-N.csv for each variant.
 * @param {string} folder
 * @param {Read[]} reads
 */
export function writeParameters(folder, reads) {
    fs.mkdirSync(folder);
    for (const { variant, parameters } of reads) {
        const file = path.join(folder, `bi-${variant}.csv`);
        if (!fs.existsSync(file)) fs.writeFileSync(file, `${Object.keys(parameters).join('|')}\n`);
        fs.appendFileSync(
            file,
            `${Object.values(parameters)
                .map((text) => `"${text.replaceAll('"', '""')}"`)
                .join('|')}\n`,
        );
    }
}

/**
 * @param {Cell[][]} ours
 * @param {Cell[][]} theirs
 * @returns {string | undefined} their first difference
 */
export function firstDifference(ours, theirs) {
    if (ours.length !== theirs.length) return `${ours.length} rows against ${theirs.length}`;
    /** @type {(a: Cell, b: Cell) => boolean} */
    const agree = (a, b) =>
        a === b || (typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) < TOLERANCE);
    const at = ours.findIndex(
        (row, i) => row.length !== theirs[i].length || !row.every((cell, j) => agree(cell, theirs[i][j])),
    );
    return at < 0
        ? undefined
        : `row ${at + 1} is ${JSON.stringify(ours[at])} against ${JSON.stringify(theirs[at])}`;
}

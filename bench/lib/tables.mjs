// Figures as text, and tables of them for a terminal or a page of the manual.
import fs from 'node:fs';

import { writeText } from './files.mjs';

/** @typedef {string[][]} Table its first row has the headings */

/**
 * @param {number} value
 * @returns {string} to three significant digits
 */
export function figure(value) {
    return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

/**
 * @param {number} bytes
 * @returns {string}
 */
export function mebibytes(bytes) {
    return `${figure(bytes / 2 ** 20)} MiB`;
}

/**
 * @param {Table} table
 * @returns {string} Markdown, aligned so that it also reads well as it is
 */
export function formatTable(table) {
    const widths = table[0].map((_, i) => Math.max(3, ...table.map((row) => row[i].length)));
    const isNumeric = widths.map((_, i) => table.slice(1).every((row) => /^(\d|$)/.test(row[i])));
    const rule = widths.map((width, i) => (isNumeric[i] ? ':' : '').padStart(width, '-'));
    return [table[0], rule, ...table.slice(1)]
        .map((row) => row.map((cell, i) => (isNumeric[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))))
        .map((cells) => `| ${cells.join(' | ')} |`)
        .join('\n');
}

/**
 * Replaces what stands between the lines <!-- NAME --> and <!-- /NAME --> of a page.
 * @param {string} page
 * @param {Record<string, string>} sections by name
 */
export function refreshSections(page, sections) {
    let text = fs.readFileSync(page, 'utf8');
    for (const [name, content] of Object.entries(sections)) {
        const marked = new RegExp(`<!-- ${name} -->\n[^]*<!-- /${name} -->`);
        if (!marked.test(text)) throw new Error(`${page} has no section <!-- ${name} -->`);
        text = text.replace(marked, () => `<!-- ${name} -->\n${content}\n<!-- /${name} -->`);
    }
    writeText(page, text);
}

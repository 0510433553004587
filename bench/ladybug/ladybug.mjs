// LadybugDB as a peer: loading it, and running the reads of a sample through prepared statements.
import fs from 'node:fs';
import path from 'node:path';

import { folderBytes, snapshotFiles } from '../lib/files.mjs';
import { MEMORY_BYTES } from '../lib/machine.mjs';
import { requirePeer } from '../lib/npm.mjs';
import { timed } from '../lib/process.mjs';
import { readSections } from '../lib/statements.mjs';
import { median } from '../lib/statistics.mjs';

/** @typedef {import('../interactive/sample.mjs').Entry} Entry */
/** @typedef {Record<string, unknown>} Row */

export const LADYBUG_VERSION = '0.22.0';
const LIST_COLUMNS = ['friendEmails', 'friendLanguages', 'friendUniversities', 'friendCompanies'];

/**
 * @param {string} column of a file's header
 * @returns {string} its type
 */
function typeOf(column) {
    if (/^id$|Id$|^classYear$|^workFrom$/.test(column)) return 'INT64';
    return { creationDate: 'TIMESTAMP', birthday: 'DATE', length: 'INT32' }[column] ?? 'STRING';
}

/**
 * @param {string} file
 * @returns {string[]}
 */
function headerOf(file) {
    const start = Buffer.alloc(1024);
    const descriptor = fs.openSync(file, 'r');
    fs.readSync(descriptor, start);
    fs.closeSync(descriptor);
    return start.toString().split('\n')[0].split('|');
}

/**
 * @param {string[]} files
 * @returns {string} the clause that reads them, with nothing left to guess
 */
function loadClause(files) {
    const columns = headerOf(files[0]).map((column) => `${column} ${typeOf(column)}`);
    return `LOAD WITH HEADERS (${columns}) FROM ${JSON.stringify(files)} (header = true, delim = '|', auto_detect = false)`;
}

/**
 * A recursive pattern over messages takes LadybugDB seconds even from one start, so threads are followed here.
 * @param {string} data
 * @param {string} file
 * @returns {string} the file, now with a row for each comment: its id, and that of the post at the top of its thread
 */
function writeRoots(data, file) {
    /** @type {Map<number, number>} */
    const parents = new Map();
    for (const part of snapshotFiles(data, 'Comment')) {
        // The id is the second field, and one of the last two is the parent.
        for (const [, id, post, comment] of fs
            .readFileSync(part, 'latin1')
            .matchAll(/^[^|]*\|(\d+)\|.*\|(\d*)\|(\d*)$/gm))
            parents.set(Number(id), Number(post || comment));
    }
    const lines = Array.from(parents, ([id, parent]) => {
        let root = parent;
        for (let up; (up = parents.get(root)) !== undefined; ) root = up;
        return `${id}|${root}\n`;
    });
    fs.writeFileSync(file, `id|PostId\n${lines.join('')}`);
    return file;
}

/**
 * @param {unknown} value
 * @returns {unknown} as the official drivers write it
 */
function officialValue(value) {
    if (value instanceof Date) return value.getTime();
    if (Array.isArray(value)) return value.filter((item) => item !== null);
    return typeof value === 'bigint' ? Number(value) : value;
}

export class Ladybug {
    /** @param {string} folder which holds the database, or will */
    constructor(folder) {
        const { Database, Connection } = requirePeer('@ladybugdb/core', LADYBUG_VERSION);
        fs.mkdirSync(folder, { recursive: true });
        this.folder = folder;
        this.database = new Database(path.join(folder, 'graph'), MEMORY_BYTES);
        this.connection = new Connection(this.database);
        this.reads = readSections(new URL('reads.cypher', import.meta.url));
        /** @type {Map<string, any>} */
        this.prepared = new Map();
    }

    close() {
        this.connection.closeSync();
        this.database.closeSync();
    }

    /**
     * The time and size leave out the precomputed edges that the reads then use, which is to LadybugDB's advantage.
     * @param {string} data
     * @returns {{seconds: number, bytes: number, precompute_seconds: number}}
     */
    load(data) {
        const sections = readSections(new URL('load.cypher', import.meta.url));
        /** @type {(name: string) => void} */
        const runSection = (name) => {
            for (const statement of sections.get(name) ?? []) {
                const text = statement
                    .replace(/FILES\((\w+)\)/g, (_, entity) => loadClause(snapshotFiles(data, entity)))
                    .replace('ROOTS', () => loadClause([writeRoots(data, path.join(this.folder, 'roots.csv'))]));
                this.connection.querySync(text).close();
            }
        };
        const { seconds } = timed(() => ['tables', 'rows'].forEach(runSection));
        const bytes = folderBytes(this.folder);
        return { seconds, bytes, precompute_seconds: timed(() => runSection('precomputed')).seconds };
    }

    /**
     * @param {string} op
     * @param {Row} given its parameters, and perhaps others
     * @returns {{rows: Row[], us: number}} the time is from the call until the rows are JavaScript objects
     */
    execute(op, given) {
        const [text] = this.reads.get(op) ?? [''];
        if (!this.prepared.has(op)) this.prepared.set(op, this.connection.prepareSync(text));
        const parameters = Object.fromEntries(Object.entries(given).filter(([name]) => text.includes(`$${name}`)));
        const { value, seconds } = timed(() => {
            const result = this.connection.executeSync(this.prepared.get(op), parameters);
            const rows = result.getAllSync();
            result.close();
            return rows;
        });
        return { rows: value, us: seconds * 1e6 };
    }

    /**
     * @param {Entry} entry
     * @returns {{entry: Entry, us: number}} the entry with LadybugDB's result in place of its own
     */
    answer(entry) {
        const [inner] = Object.values(entry.operation);
        const { rows, us } = this.execute(entry.op, typeof inner === 'object' ? inner : entry.operation);
        const official = rows.map((row) =>
            Object.fromEntries(
                Object.entries(row).map(([key, value]) => [
                    key,
                    officialValue(value ?? (LIST_COLUMNS.includes(key) ? [] : null)),
                ]),
            ),
        );
        const operationResult = Array.isArray(entry.operationResult) ? official : (official[0] ?? null);
        return { entry: { ...entry, operationResult }, us };
    }

    /** @returns {number} the median microseconds of a statement that does nothing */
    emptyQueryMicroseconds() {
        return median(Array.from({ length: 1000 }, () => this.execute('empty', {}).us));
    }
}

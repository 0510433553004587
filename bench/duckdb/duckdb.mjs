// DuckDB, in this process, with the BI tables and a prepared statement for each query.
import { CORES, MEMORY_BYTES } from '../lib/machine.mjs';
import { requirePeer } from '../lib/npm.mjs';
import { readSections } from '../lib/statements.mjs';

const VERSION = '1.5.6-r.1';

/** @typedef {import('../bi/reads.mjs').Read} Read */
/** @typedef {import('../bi/reads.mjs').Cell} Cell */

/**
 * @param {any} api
 * @param {any} statement
 * @param {Record<string, string>} parameters
 */
function bind(api, statement, parameters) {
    for (const [name, text] of Object.entries(parameters)) {
        const index = statement.parameterIndex(name);
        if (/date/i.test(name))
            statement.bindTimestamp(index, api.timestampValue(BigInt(Date.parse(text)) * 1000n));
        else if (/Id$|Distance$|Limit$|Threshold$|^delta$/.test(name)) statement.bindBigInt(index, BigInt(text));
        else statement.bindVarchar(index, text);
    }
}

/**
 * @param {any} value
 * @returns {Cell} as results.csv would have it
 */
function cellOf(value) {
    if (typeof value === 'bigint') return Number(value);
    if (value?.micros === undefined) return value;
    return new Date(Number(value.micros / 1000n)).toISOString().replace('Z', '+00:00');
}

export class DuckDB {
    constructor() {
        this.api = requirePeer('@duckdb/node-api', VERSION);
        /** @type {string} */
        this.version = this.api.version();
        /** @type {any} */
        this.connection = undefined;
        /** @type {Map<string, any>} */
        this.statements = new Map();
    }

    /**
     * @param {string} file the database to make
     * @param {string} data a data set in the composite-merged-fk layout
     */
    async load(file, data) {
        const settings = {
            threads: `${CORES}`,
            memory_limit: `${MEMORY_BYTES}B`,
            autoinstall_known_extensions: 'false',
        };
        this.connection = await (await this.api.DuckDBInstance.create(file, settings)).connect();
        await this.connection.run(`
            CREATE TEMP MACRO entity(folder) AS TABLE
            FROM read_csv('${data.replaceAll("'", "''")}/initial_snapshot/' || folder || '/*.csv',
                          delim = '|', header = true, all_varchar = true)`);
        for (const statement of readSections(new URL('load.sql', import.meta.url)).get('load') ?? [])
            await this.connection.run(statement);
        for (const [name, [statement]] of readSections(new URL('reads.sql', import.meta.url)))
            this.statements.set(name, await this.connection.prepare(statement));
    }

    /**
     * The time ends when DuckDB has the result, before it is turned into JavaScript's values.
     * @param {Read} read
     * @returns {Promise<{rows: Cell[][], seconds: number}>}
     */
    async run(read) {
        const statement = this.statements.get(`bi${read.query}`);
        bind(this.api, statement, read.parameters);
        const start = performance.now();
        const result = await statement.run();
        const seconds = (performance.now() - start) / 1000;
        /** @type {unknown[][]} */
        const rows = await result.getRows();
        return { rows: rows.map((row) => row.map(cellOf)), seconds };
    }
}

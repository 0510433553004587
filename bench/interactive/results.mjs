// Works out results.json from the saved phases. What rests on a phase that has not run is left out.
import { describeMachine } from '../lib/machine.mjs';
import { geometricMean, median } from '../lib/statistics.mjs';

/** @typedef {import('./sample.mjs').Latencies} Latencies */
/** @typedef {Record<string, any>} Phases each one's saved result, by its name */
/** @typedef {{name: string, gabbro_us: number, postgresql_us: number, ladybug_us: number, ratio: number}} Read */
/**
 * @typedef {{scale_factor: number, machine: import('../lib/machine.mjs').Machine, is_one_run: boolean,
 *     ratios: Record<string, number>, limits: Record<string, number>, reads: Read[], phases: Phases}} Results
 */
/**
 * @typedef {object} Measure
 * @property {string} key
 * @property {string} words
 * @property {string[]} needs phases
 * @property {(phases: Phases, reads: Read[]) => number} value
 * @property {number} [least] the goal, which is set for SF1
 * @property {number} [most]
 */

const READ_PHASES = ['reads', 'postgresql', 'ladybug'];

/** @type {Measure[]} each is above 1 when Gabbro is better */
export const RATIOS = [
    {
        key: 'throughput_vs_postgresql',
        words: 'Interactive v2 mix, durable',
        least: 50,
        needs: ['throughput', 'postgresql'],
        value: (p) => p.throughput.mix.throughput / p.postgresql.mix.throughput,
    },
    {
        key: 'reads_geomean_vs_best_peer',
        words: 'Median latency, geometric mean of the reads',
        least: 30,
        needs: READ_PHASES,
        value: (_, reads) => geometricMean(reads.map((read) => read.ratio)),
    },
    {
        key: 'worst_read_vs_best_peer',
        words: 'The least of those ratios',
        least: 5,
        needs: READ_PHASES,
        value: (_, reads) => Math.min(...reads.map((read) => read.ratio)),
    },
    {
        key: 'updates_vs_postgresql',
        words: 'Updates alone, durable, with cascades',
        least: 3,
        needs: ['throughput', 'postgresql'],
        value: (p) => p.throughput.updates.throughput / p.postgresql.updates.throughput,
    },
    {
        key: 'load_vs_best_peer',
        words: 'CSV to ready',
        least: 1,
        needs: ['load', 'postgresql', 'ladybug'],
        value: (p) => Math.min(p.postgresql.load.seconds, p.ladybug.load.seconds) / p.load.seconds,
    },
    {
        key: 'size_vs_postgresql',
        words: 'Bytes on disk',
        least: 2,
        needs: ['load', 'postgresql'],
        value: (p) => p.postgresql.load.bytes / p.load.bytes,
    },
];

/** @type {Measure[]} */
export const LIMITS = [
    {
        key: 'two_hop_vs_array',
        words: 'Two-hop time, public API over plain array',
        most: 2,
        needs: ['two-hop'],
        value: (p) => p['two-hop'].api_us / p['two-hop'].array_us,
    },
    {
        key: 'two_threads_vs_one',
        words: 'Read throughput, two threads over one',
        least: 1.7,
        needs: ['threads'],
        value: (p) => p.threads.two / p.threads.one,
    },
    {
        key: 'last_fifth_vs_first',
        words: 'Throughput, last fifth of the stream over first',
        least: 0.85,
        needs: ['stream'],
        value: (p) => p.stream.fifths[4]?.throughput / p.stream.fifths[0]?.throughput,
    },
    {
        key: 'tombstones_warm',
        words: 'Read time after deletes over after compaction',
        most: 1.1,
        needs: ['deletes'],
        value: (p) => p.deletes.deleted.warm_us / p.deletes.compacted.warm_us,
    },
    {
        key: 'tombstones_uncached',
        words: 'The same with the cache off',
        most: 1.1,
        needs: ['deletes'],
        value: (p) => p.deletes.deleted.uncached_us / p.deletes.compacted.uncached_us,
    },
    {
        key: 'warm_miss_percent',
        words: 'Cache misses in 2 GiB, % of look-ups',
        most: 0.1,
        needs: ['stream'],
        value: (p) => (100 * p.stream.cache_misses) / (p.stream.cache_hits + p.stream.cache_misses),
    },
    {
        key: 'warm_peak_vs_budget',
        words: 'Peak memory over a 2 GiB budget',
        most: 1.25,
        needs: ['stream'],
        value: (p) => p.stream.peak_bytes / p.stream.budget_bytes,
    },
    {
        key: 'capped_peak_vs_budget',
        words: 'Peak memory over a 256 MiB budget',
        most: 1.25,
        needs: ['capped'],
        value: (p) => p.capped.peak_bytes / p.capped.budget_bytes,
    },
    {
        key: 'tenfold_load_time',
        words: 'Load time in 4 GiB, ten times the data',
        most: 12,
        needs: ['scale'],
        value: (p) => p.scale.load_seconds / p.scale.small_load_seconds,
    },
    {
        key: 'tenfold_peak_vs_budget',
        words: 'Its peak memory over the budget, load or run',
        most: 1.25,
        needs: ['scale'],
        value: (p) => Math.max(p.scale.load_peak_bytes, p.scale.peak_bytes) / p.scale.budget_bytes,
    },
];

/**
 * A peer that had time for only the first bindings is set against Gabbro's time on those.
 * @param {Latencies} gabbro
 * @param {Latencies} postgresql
 * @param {Latencies} ladybug
 * @returns {Read[]}
 */
export function compareReads(gabbro, postgresql, ladybug) {
    return Object.entries(gabbro).map(([name, own]) => {
        const ratios = [postgresql[name], ladybug[name]].map(
            (peer) => median(peer) / median(own.slice(0, peer.length)),
        );
        return {
            name,
            gabbro_us: median(own),
            postgresql_us: median(postgresql[name]),
            ladybug_us: median(ladybug[name]),
            ratio: Math.min(...ratios),
        };
    });
}

/**
 * @param {number} scaleFactor
 * @param {Phases} phases
 * @returns {Results}
 */
export function resultsOf(scaleFactor, phases) {
    /** @type {(names: string[]) => boolean} */
    const has = (names) => names.every((name) => phases[name]);
    const reads = has(READ_PHASES)
        ? compareReads(phases.reads.latencies, phases.postgresql.latencies, phases.ladybug.latencies)
        : [];
    /** @type {(measures: Measure[]) => Record<string, number>} */
    const values = (measures) =>
        Object.fromEntries(
            measures
                .filter((measure) => has(measure.needs))
                .map((measure) => [measure.key, measure.value(phases, reads)]),
        );
    const runs = new Set(
        Object.entries(phases)
            .filter(([name, phase]) => phase && name !== 'scale')
            .map(([, phase]) => phase.run),
    );
    return {
        scale_factor: scaleFactor,
        machine: describeMachine(),
        is_one_run: runs.size === 1,
        ratios: values(RATIOS),
        limits: values(LIMITS),
        reads,
        phases,
    };
}

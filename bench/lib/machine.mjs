// What the figures were taken on.
import os from 'node:os';

import { run } from './process.mjs';

export const MIB = 2 ** 20;
export const GIB = 2 ** 30;
export const CORES = Number(run('nproc', []));

/** What each system is given for its caches. */
export const MEMORY_BYTES = Math.min(4 * GIB, Math.floor(os.totalmem() / 3 / MIB) * MIB);

/** @typedef {{cpu: string, cores: number, memory_bytes: number, file_system: string}} Machine */

/** @returns {Machine} */
export function describeMachine() {
    const fileSystem = run('df', ['--output=fstype', 'build']).trim().split('\n')[1];
    return {
        cpu: os.cpus()[0]?.model ?? os.arch(),
        cores: CORES,
        memory_bytes: os.totalmem(),
        file_system: fileSystem,
    };
}

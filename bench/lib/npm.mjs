// Installs a peer's npm package under build/, and loads it from there.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

import { run } from './process.mjs';

/**
 * @param {string} name
 * @param {string} version exact
 * @returns {any} the package's exports
 */
export function requirePeer(name, version) {
    const folder = path.resolve('build/bench/npm', `${name.replace(/\W/g, '')}-${version}`);
    const done = path.join(folder, 'installed');
    if (!fs.existsSync(done)) {
        console.error(`Installing ${name} ${version} with npm`);
        fs.mkdirSync(folder, { recursive: true });
        run('npm', [
            'install',
            '--prefix',
            folder,
            '--no-audit',
            '--no-fund',
            '--loglevel=error',
            `${name}@${version}`,
        ]);
        fs.writeFileSync(done, '');
    }
    return createRequire(done)(name);
}

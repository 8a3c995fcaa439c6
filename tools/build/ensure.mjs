// Lets `npm start` and `npm test` work alone on a fresh clone: installs and builds whatever is missing or stale.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const newestIn = (folder) =>
  Math.max(...readdirSync(folder, { recursive: true }).map((name) => modified(join(folder, name))));

// Standard output is left to the service's log.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

// An installed package or a container image has its build and no source.
if (existsSync('src')) {
  const { WASM_FOLDERS } = await import('./wasm-folders.mjs');
  const { copyAssets, lacksAssets } = await import('./assets.mjs');
  const wasmOnly = process.argv[2] === 'wasm';
  const built = WASM_FOLDERS.map((folder) => join(wasmOnly ? '' : 'dist', folder, 'loops.wasm'));
  const sources = wasmOnly
    ? ['src/base/assembly', ...WASM_FOLDERS.map((folder) => join(folder, 'assembly'))]
    : ['src', 'routes'];
  const stale = () => Math.min(...built.map(modified)) < Math.max(...sources.map(newestIn));
  const outdated = modified('node_modules/.package-lock.json') < modified('package-lock.json');
  const needsTools = wasmOnly || stale();
  if (outdated || (needsTools && !existsSync('node_modules/typescript')))
    run('npm ci --include=dev --ignore-scripts');
  if (outdated || (wasmOnly && lacksAssets())) copyAssets();
  if (stale()) run(wasmOnly ? 'node tools/build/build-wasm.mjs' : 'node tools/build/build.mjs');
}

// Lets `npm start` and `npm test` work alone on a fresh clone: installs and builds whatever is missing or stale.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const newestIn = (folder) =>
  Math.max(...readdirSync(folder, { recursive: true }).map((name) => modified(join(folder, name))));

// Standard output is left to the service's log.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

const WASM = 'src/resample/simd/loops.wasm';
const BUILT = 'dist/src/resample/simd/loops.wasm';

// An installed package or a container image has its build and no source.
if (existsSync('src')) {
  const wanted = process.argv[2] === 'wasm' ? WASM : BUILT;
  const sources = wanted === WASM ? ['src/resample/simd/assembly'] : ['src', 'routes'];
  const stale = () => modified(wanted) < Math.max(...sources.map(newestIn));
  const outdated = modified('node_modules/.package-lock.json') < modified('package-lock.json');
  const needsTools = wanted === WASM || stale();
  if (outdated || (needsTools && !existsSync('node_modules/typescript')))
    run('npm ci --include=dev --ignore-scripts');
  if (stale()) run(wanted === WASM ? 'node tools/build/build-wasm.mjs' : 'node tools/build/build.mjs');
}

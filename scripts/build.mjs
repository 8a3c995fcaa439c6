import { execFileSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';

const node = (...args) => execFileSync(process.execPath, args, { stdio: 'inherit' });

rmSync('dist', { recursive: true, force: true });
node('scripts/build-wasm.mjs');
node('node_modules/typescript/bin/tsc');
// What the code reads from beside itself: the WebAssembly module and the pages.
cpSync('src', 'dist/src', { recursive: true, filter: (path) => !/(\.ts|assembly)$/.test(path) });

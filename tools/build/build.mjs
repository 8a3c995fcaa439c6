import { execFileSync, execSync } from 'node:child_process';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { copyAssets } from './assets.mjs';

const node = (...args) => execFileSync(process.execPath, args, { stdio: 'inherit' });

// npm packs a fresh clone without installing the tools. It hands its own settings down to scripts, hence the last flags.
if (!existsSync('node_modules/typescript')) {
  execSync('npm ci --include=dev --ignore-scripts --global=false --dry-run=false --prefix=.', {
    stdio: ['ignore', 2, 2],
  });
}

rmSync('dist', { recursive: true, force: true });
copyAssets();
node('tools/build/build-wasm.mjs');
node('node_modules/typescript/bin/tsc');
// What the code reads from beside itself: the WebAssembly modules, the assets and the pages.
cpSync('src', 'dist/src', { recursive: true, filter: (path) => !/(\.ts|assembly)$/.test(path) });
await (await import('./bundle.mjs')).bundle('dist/bundle', 'dist');

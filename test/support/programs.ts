import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { bundle } from '../../tools/build/bundle.mjs';

// The source is compiled afresh for each run. Through a loader a process takes seconds to start, and through Vitest's
// every use of an import costs a call.

const PROGRAMS = resolve('node_modules/.cache/truesize');

export const programUrl = (name) => pathToFileURL(resolve(PROGRAMS, `${name}.mjs`));

export const MAIN = resolve(PROGRAMS, 'main.mjs');

const compiledName = (path) => path.replace(/\.ts$/, '.mjs');

/** Where Node finds a module of the source, or undefined for any other file. */
export function compiledPathOf(path) {
  const own = relative('.', path);
  return /^(src|routes)[/\\].*\.ts$/.test(own) ? join(PROGRAMS, 'modules', compiledName(own)) : undefined;
}

/** Each module still reads from beside its source, and the one that starts workers starts the bundled ones. */
function oneByOne({ onResolve, onLoad }) {
  onResolve({ filter: /./ }, ({ path, kind }) =>
    kind === 'entry-point' ? undefined : { path: compiledName(path), external: true },
  );
  onLoad({ filter: /./ }, ({ path }) => {
    const url = JSON.stringify(pathToFileURL(path.endsWith(join('workers', 'spawn.ts')) ? MAIN : path));
    return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', url), loader: 'ts' };
  });
}

export async function setup() {
  rmSync(PROGRAMS, { recursive: true, force: true });
  const entryPoints = ['src', 'routes']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => `./${folder}/${file}`))
    .filter((path) => path.endsWith('.ts') && !path.includes('assembly'));
  await Promise.all([
    bundle(PROGRAMS, '.', ['src/index.ts', 'test/workers/scripted-worker.ts', 'test/support/workers.ts']),
    build({
      entryPoints,
      outdir: join(PROGRAMS, 'modules'),
      outExtension: { '.js': '.mjs' },
      bundle: true,
      format: 'esm',
      target: 'node20',
      sourcemap: 'inline',
      plugins: [{ name: 'one-by-one', setup: oneByOne }],
    }),
  ]);
}

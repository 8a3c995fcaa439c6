import { readFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { build } from 'esbuild';

/** It finds the other programs beside itself, which in a bundle they are. */
const SPAWNER = join('src', 'workers', 'spawn.ts');

/**
 * Joins each program's modules into a few files in `folder`. Node takes a third of a second to load them one by one,
 * in the command and again in its worker. What a module reads from beside itself is still looked for under `root`.
 */
export function bundle(folder, root, otherEntries = []) {
  const keepUrls = ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      const [file, text] = [relative('.', path), await readFile(path, 'utf8')];
      const url = `new URL(${JSON.stringify(relative(folder, join(root, file)))}, import.meta.url).href`;
      return { contents: file === SPAWNER ? text : text.replaceAll('import.meta.url', url), loader: 'ts' };
    });
  return build({
    entryPoints: [
      'src/cli/main.ts',
      ...['worker', 'helper', 'watchdog'].map((name) => `src/workers/${name}.ts`),
      ...otherEntries,
    ],
    entryNames: '[name]',
    outdir: folder,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    plugins: [{ name: 'keep-urls', setup: keepUrls }],
  });
}

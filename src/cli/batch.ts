import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, extname, join, parse } from 'node:path';
import { CODECS, codecNamed, hasExtension } from '../codecs/registry.ts';
import { fileError } from './file-error.ts';

export interface Item {
  readonly input: string;
  /** The output's path under the output folder, still with the input's extension. */
  readonly name: string;
  /** Another input has the same name apart from its extension. */
  readonly sharesStem?: boolean;
}

const IMAGE_EXTENSIONS = CODECS.flatMap(({ extensions, otherExtensions = [] }) => [
  ...extensions,
  ...otherExtensions,
]);

export const isFolder = (path: string): Promise<boolean> =>
  stat(path).then(
    (stats) => stats.isDirectory(),
    () => false,
  );

/** Some file systems ignore case, and whether accents are composed, so paths are compared without either. */
export const pathKey = (path: string): string => path.normalize().toLowerCase();

/** Hidden files and linked folders are passed over, and so is the output folder, which holds an earlier run's results. */
async function imagesIn(folder: string, under: string, output?: string): Promise<Item[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error) =>
    Promise.reject(fileError('read', folder, error)),
  );
  const items: Item[][] = [];
  for (const entry of entries
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const [input, name] = [join(folder, entry.name), join(under, entry.name)];
    if (!entry.isDirectory())
      items.push(IMAGE_EXTENSIONS.includes(extname(name).slice(1).toLowerCase()) ? [{ input, name }] : []);
    else if ((await realpath(input)) !== output)
      items.push(await imagesIn(input, name, output).catch(() => [{ input, name }]));
  }
  return items.flat();
}

const stemOf = (name: string): string => join(parse(name).dir, parse(name).name);

/** Lists each input file once. If several folders are given, each keeps its own name in the output. */
export async function listItems(operands: readonly string[], folder: string): Promise<Item[]> {
  const output = await realpath(folder).catch(() => undefined);
  const found = new Map<string, Item>();
  for (const input of operands) {
    const under = async () => (operands.length > 1 ? basename(await realpath(input)) : '');
    const items = (await isFolder(input))
      ? await imagesIn(input, await under(), output)
      : [{ input, name: basename(input) }];
    for (const item of items)
      found.set(
        join(await realpath(parse(item.input).dir || '.').catch(() => ''), basename(item.input)),
        item,
      );
  }
  const names = new Map<string, Set<string>>();
  for (const { name } of found.values()) {
    const stem = pathKey(stemOf(name));
    names.set(stem, (names.get(stem) ?? new Set<string>()).add(pathKey(name)));
  }
  return [...found.values()].map((item) => ({
    ...item,
    sharesStem: names.get(pathKey(stemOf(item.name)))?.size !== 1,
  }));
}

/** `a.jpg` becomes `a.webp`, but beside an `a.png` it becomes `a.jpg.webp`. Its variant `320.webp` is `a-320.webp`. */
export function outputName({ name, sharesStem }: Item, format: string, variant?: string): string {
  if (variant) return `${sharesStem ? name : stemOf(name)}-${variant}`;
  const written = CODECS.filter(({ mediaType }) => mediaType === codecNamed(format)?.mediaType);
  if (written.some((codec) => hasExtension(codec, name))) return name;
  return `${sharesStem ? name : stemOf(name)}.${codecNamed(format)?.extensions[0]}`;
}

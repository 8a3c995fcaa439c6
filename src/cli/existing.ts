import { stat } from 'node:fs/promises';
import { CODECS, codecNamed } from '../codecs/registry.ts';
import { fileNameOf, nameOfWidth } from '../pipeline/variants/names.ts';
import type { Variant } from '../pipeline/variants/variant.ts';
import type { Conversion } from './conversion.ts';
import { commandPool, type Place } from './convert-file.ts';
import { readInput } from './input.ts';

const changedAt = (path: string): Promise<number | undefined> =>
  stat(path).then(
    (stats) => (stats.isFile() ? stats.mtimeMs : undefined),
    () => undefined,
  );

/** `same` and `auto` may come to any format that browsers show. */
const formatsFor = (codec: string): string[] =>
  codecNamed(codec) ? [codec] : CODECS.filter(({ web, writer }) => web && writer).map(({ name }) => name);

/** The input's width as displayed, or undefined if it cannot be read. Converting will then say why. */
async function widthOf(input: string, { options: { page, raw } }: Variant): Promise<number | undefined> {
  const describe = async () =>
    commandPool().pool.run('describe', { image: await readInput(input), page, raw });
  return (await describe().catch(() => undefined))?.width;
}

/** Whether every output is there, and is newer than the input and the second images. */
export async function isUpToDate(
  { input, extras, options, variants }: Conversion,
  place: Place,
): Promise<boolean> {
  if (input === undefined) return false;
  const times = await Promise.all([input, ...extras.map(([, path]) => path)].map(changedAt));
  const latest = Math.max(...times.map((time) => time ?? Infinity));
  async function isThere(codec: string, name?: string): Promise<boolean> {
    const paths = formatsFor(codec).map((format) => place(format, name && fileNameOf(name, format)));
    return (await Promise.all(paths.map(changedAt))).some((time = -Infinity) => time > latest);
  }
  if (!variants) return isThere(options.codec);
  let ownWidth: number | undefined;
  for (const variant of variants) {
    const { name, series, options: own } = variant;
    if (await isThere(own.codec, name)) continue;
    // A width past the input's was written under the input's own.
    if (!series || own.enlarge) return false;
    ownWidth ??= (await widthOf(input, variant)) ?? Infinity;
    if (ownWidth >= series.width || !(await isThere(own.codec, nameOfWidth(ownWidth, series.codec))))
      return false;
  }
  return true;
}

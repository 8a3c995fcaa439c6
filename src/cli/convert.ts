import { existsSync } from 'node:fs';
import { mkdir, realpath } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { messageOf } from '../base/errors.ts';
import { CODECS, hasExtension } from '../codecs/registry.ts';
import { type Item, isFolder, listItems, outputName, pathKey } from './batch.ts';
import { type Arguments, type Command, shortOf } from './command.ts';
import { checkInputs, checkStandardOutput, readFlags } from './conversion.ts';
import { commandPool, convertFile, type Place, readExtras } from './convert-file.ts';
import { CONVERT_GROUPS } from './convert-flags.ts';
import { isUpToDate } from './existing.ts';
import { fileError } from './file-error.ts';
import { isStandardInput } from './input.ts';
import { isStandardOutput } from './output.ts';
import { inLanes, Progress } from './progress.ts';
import { report } from './report.ts';
import { UsageError } from './usage-error.ts';

const codecOf = (path: string) => CODECS.find((codec) => hasExtension(codec, path));

const isStream = (path: string): boolean => isStandardOutput(path) || /^\/dev\/(fd\/)?\w+$/.test(path);

/**
 * The codec that keeps a file's format. `same` keeps a web format with its animation, and replaces one that cannot be
 * written.
 */
function keptCodec(input: string): string {
  const codec = codecOf(input);
  return codec?.writer && !codec.web ? codec.name : 'same';
}

async function convertOne(flags: ReturnType<typeof readFlags>, output: string): Promise<void> {
  const named = codecOf(output);
  if (!flags.namesCodec && !isStream(output) && !named?.writer)
    throw new UsageError(
      `truesize writes no format with the extension ${JSON.stringify(extname(output))}: give another, or -c.`,
    );
  checkStandardOutput(output);
  const conversion = flags.withCodec(named?.writer ? named.name : keptCodec(flags.input ?? ''));
  const { variants, input } = conversion;
  if (variants && isStream(output))
    throw new UsageError('Variants cannot all go to one stream: give -o FOLDER.');
  const place: Place = (format, file) =>
    file ? outputName({ input: output, name: output }, format, file) : output;
  if (flags.skipExisting && (await isUpToDate(conversion, place)))
    return report(`${JSON.stringify(input)} is up to date.`);
  const claim = async (format: string, file?: string) => place(format, file);
  await convertFile(conversion, variants && { extras: await readExtras(flags), claim });
}

/**
 * Refuses an output path that is another input, or that another result has taken. A file in the input's own folder may
 * be an original, so it is replaced only on request.
 */
async function placing(items: readonly Item[], overwrite: boolean) {
  const keyOf = async (path: string) =>
    pathKey(join(await realpath(dirname(path)).catch(() => ''), basename(path)));
  const owners = new Map(
    await Promise.all(items.map(async (item) => [await keyOf(item.input), item] as const)),
  );
  const firsts = new Map(items.toReversed().map((item) => [pathKey(item.name), item]));
  return async (item: Item, path: string): Promise<string> => {
    await mkdir(dirname(path), { recursive: true }).catch((error) =>
      Promise.reject(fileError('write', path, error)),
    );
    const key = await keyOf(path);
    const other = [firsts.get(pathKey(item.name)), owners.get(key)].find((owner) => owner && owner !== item);
    if (other)
      throw new Error(
        `${JSON.stringify(item.input)}: ${JSON.stringify(path)} is taken by ${JSON.stringify(other.input)}.`,
      );
    owners.set(key, item);
    if (!overwrite && existsSync(path) && dirname(key) === dirname(await keyOf(item.input)))
      throw new Error(
        `${JSON.stringify(item.input)}: ${JSON.stringify(path)} exists. To replace it, give --overwrite.`,
      );
    return path;
  };
}

async function convertMany(flags: ReturnType<typeof readFlags>, operands: readonly string[], folder: string) {
  if (operands.some(isStandardInput))
    throw new UsageError('Standard input has no name for a folder: give -o FILE.');
  const items = await listItems(operands, folder);
  if (items.length === 0)
    throw new Error(`There is no image in ${operands.map((one) => JSON.stringify(one)).join(', ')}.`);
  const conversions = items.map((item) => ({
    item,
    conversion: { ...flags.withCodec(keptCodec(item.input)), input: item.input },
  }));
  const extras = await readExtras(flags);
  const claim = await placing(items, flags.overwrite);
  const progress = new Progress(items.length, 'files');
  let failures = 0;
  let skipped = 0;
  // One more than the workers, so that none waits while a file is read or written.
  await inLanes(conversions, commandPool().workers + 1, async ({ item, conversion }) => {
    const place: Place = (format, file) => join(folder, outputName(item, format, file));
    try {
      if (flags.skipExisting && (await isUpToDate(conversion, place))) skipped++;
      else
        await convertFile(conversion, { extras, claim: (format, file) => claim(item, place(format, file)) });
    } catch (error) {
      failures++;
      report(`truesize: ${messageOf(error)}`);
    }
    progress.advance();
  });
  progress.end();
  const summary = `${items.length - failures - skipped} of ${items.length} file${items.length > 1 ? 's' : ''} converted in ${(performance.now() / 1000).toFixed(1)} s${skipped > 0 ? `; ${skipped} up to date` : ''}`;
  if (failures > 0) throw new Error(`${summary}; ${failures} failed.`);
  report(`${summary}.`);
}

async function run(typed: Arguments): Promise<void> {
  const { operands } = typed;
  const flags = readFlags(typed);
  const { output } = flags;
  checkInputs(flags, operands);
  if (!output)
    throw new UsageError('There is no output: give -o FILE, -o FOLDER, or -o - for standard output.');
  const isMany = operands.length > 1 || (operands.length === 1 && (await isFolder(operands[0])));
  const isFile = isStream(output) || (isMany ? !!codecOf(output) : extname(output) !== '');
  if (!isFile || /[/\\]$/.test(output) || (await isFolder(output)))
    return convertMany(flags, operands, output);
  if (isMany)
    throw new UsageError(
      `Several images cannot all go to ${JSON.stringify(output)}: give -o FOLDER, and -c for the format.`,
    );
  return convertOne(flags, output);
}

export const convert: Command = {
  usage: `Usage: truesize convert INPUT... -o FILE|FOLDER [FLAGS]

Converts and resizes images. An INPUT is a file, a folder with all the images under it, or - for
standard input. The extension of FILE picks the format. In a FOLDER each image keeps its format,
unless -c names one.

  truesize convert photo.heic -o photo.jpg
  truesize convert photos logo.png -o small -w 640 -c webp
  truesize convert photos -o site --widths 320,640,1280 --codecs webp,jpeg --skip-existing`,
  groups: CONVERT_GROUPS,
  isMain: (flag) => shortOf(flag) !== undefined,
  run,
};

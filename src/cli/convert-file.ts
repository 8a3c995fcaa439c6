import { TruesizeError } from '../base/errors.ts';
import { Stopwatch } from '../base/stopwatch.ts';
import { localPool } from '../library/pool.ts';
import { descriptionAsText } from '../metadata/describe/text.ts';
import type { Extras } from '../pipeline/source/extras.ts';
import type { Variant } from '../pipeline/variants/variant.ts';
import type { Conversion } from './conversion.ts';
import { readInput } from './input.ts';
import { writeOutputs } from './output.ts';
import { report, summaryOf, timingLines, warn, warningsAbout } from './report.ts';

/** A pool with next to no time limit. The service's limit protects its other callers, but here Ctrl-C stops a job. */
export function commandPool(): ReturnType<typeof localPool> {
  process.env.TRUESIZE_JOB_TIMEOUT ||= String(24 * 60 * 60);
  return localPool();
}

/** Adds the file's name to an error, since among many files the message alone would not say which one failed. */
export const blaming =
  (input?: string) =>
  (error: unknown): never => {
    if (error instanceof TruesizeError && input) error.message = `${JSON.stringify(input)}: ${error.message}`;
    throw error;
  };

/** Gives an output's path. `file` is the name that a variant has within its set. */
export type Place = (format: string, file?: string) => string;

interface Batch {
  /** Read once for all files. */
  readonly extras: Extras;
  /** Gives the path for a finished picture, once it is known that the picture may go there. */
  claim(...output: Parameters<Place>): Promise<string>;
}

export async function readExtras({ extras }: Pick<Conversion, 'extras'>): Promise<Extras> {
  return Object.fromEntries(
    await Promise.all(extras.map(async ([name, path]) => [name, await readInput(path)])),
  );
}

async function convertToSet(
  { input, verbose }: Conversion,
  variants: readonly Variant[],
  batch: Batch,
): Promise<void> {
  const { pool, limits } = commandPool();
  const image = input === undefined ? undefined : await readInput(input);
  const set = await pool
    .run('variants', { image, extras: batch.extras, variants, limits })
    .catch(blaming(input));
  const outputs = [];
  for (const picture of set.variants)
    outputs.push({ picture, data: picture.bytes, path: await batch.claim(picture.format, picture.file) });
  await writeOutputs(outputs);
  for (const { picture, path } of outputs) {
    const label = `${JSON.stringify(path)}: `;
    for (const warning of warningsAbout(picture, path)) warn(label + warning);
    if (verbose) report(label + summaryOf(picture));
  }
  if (verbose) report(timingLines(set.timings).join('\n'));
}

export async function convertFile(conversion: Conversion, batch?: Batch): Promise<void> {
  if (conversion.variants && batch) return convertToSet(conversion, conversion.variants, batch);
  const { input, dump, options, verbose } = conversion;
  const { pool, limits } = commandPool();
  const [start, label] = batch ? [performance.now(), `${JSON.stringify(input)}: `] : [0, ''];
  const onStep = verbose ? (step: string) => report(`${label}${step}...`) : undefined;
  const [reading, writing] = [new Stopwatch(onStep), new Stopwatch(onStep)];
  const [image, extras] = await reading.time(
    'read',
    async () =>
      [
        input === undefined ? undefined : await readInput(input),
        batch?.extras ?? (await readExtras(conversion)),
      ] as const,
  );

  const { page, raw } = options;
  const description =
    dump && image && (await pool.run('describe', { image, page, raw }).catch(blaming(input)));
  const picture = conversion.output
    ? await pool.run('transform', { image, extras, options, limits }, { onStep }).catch(blaming(input))
    : undefined;
  const output = batch && picture ? await batch.claim(picture.format) : conversion.output;
  await writing.time('write', () =>
    writeOutputs([
      ...(dump && description ? [{ path: dump, data: descriptionAsText(description) }] : []),
      ...(output && picture ? [{ path: output, data: picture.bytes }] : []),
    ]),
  );

  if (!output || !picture) return;
  for (const warning of warningsAbout(picture, output)) warn(label + warning);
  const timings = {
    ...reading.timings,
    ...picture.timings,
    ...writing.timings,
    total: performance.now() - start,
  };
  if (verbose) report([label + summaryOf(picture), ...timingLines(timings)].join('\n'));
}

import { TruesizeError } from '../base/errors.ts';
import { Stopwatch } from '../base/stopwatch.ts';
import { CODECS, hasExtension } from '../codecs/registry.ts';
import { descriptionAsText } from '../metadata/describe/text.ts';
import type { Extras } from '../pipeline/extras.ts';
import type { Input } from '../pipeline/open.ts';
import { localPool } from '../transform.ts';
import { type Command, shortOf } from './command.ts';
import { type Conversion, readConversion } from './conversion.ts';
import { CONVERT_GROUPS } from './convert-flags.ts';
import { readInput } from './input.ts';
import { isSameFile, isStandardOutput, writeOutputs } from './output.ts';
import { summaryOf, timingLines, warningsFor } from './report.ts';
import { UsageError } from './usage-error.ts';

/** `truesize -M photo.jpg …` is an easy slip, and text must never take an image's place. */
async function checkDumpPath({ dump, input, output, extras }: Conversion): Promise<void> {
  if (!dump || isStandardOutput(dump)) return;
  if (CODECS.some((codec) => hasExtension(codec, dump)))
    throw new UsageError(
      `-M writes text, and ${JSON.stringify(dump)} is an image's name. To see the text, give -M -.`,
    );
  for (const image of [input, output, ...extras.map(([, path]) => path)]) {
    if (image && (await isSameFile(image, dump)))
      throw new UsageError(`-M would write its text over the image ${JSON.stringify(image)}.`);
  }
}

async function readInputs({ input, extras: paths }: Conversion): Promise<{ image?: Input; extras: Extras }> {
  const image = input === undefined ? undefined : await readInput(input);
  const extras = await Promise.all(paths.map(async ([name, path]) => [name, await readInput(path)]));
  return { image, extras: Object.fromEntries(extras) };
}

async function convertFile(conversion: Conversion): Promise<void> {
  const { output, dump, options } = conversion;
  const { pool, limits } = localPool();
  const [reading, writing] = [new Stopwatch(), new Stopwatch()];
  const { image, extras } = await reading.time('read', () => readInputs(conversion));

  const { page, raw } = options;
  const description = dump && image && (await pool.run('describe', { image, page, raw }));
  const picture = output ? await pool.run('transform', { image, extras, options, limits }) : undefined;
  await writing.time('write', () =>
    writeOutputs([
      ...(dump && description ? [{ path: dump, data: descriptionAsText(description) }] : []),
      ...(output && picture ? [{ path: output, data: picture.bytes }] : []),
    ]),
  );

  if (!output || !picture) return;
  for (const warning of warningsFor(picture, output)) console.error(`truesize: warning: ${warning}`);
  const timings = { ...reading.timings, ...picture.timings, ...writing.timings, total: performance.now() };
  if (conversion.verbose) console.error([summaryOf(picture), ...timingLines(timings)].join('\n'));
}

export const convert: Command = {
  usage: `Usage: truesize INPUT -o OUTPUT SIZE [FLAGS]   Resize an image. INPUT may be - for standard input.
       truesize INPUT -M -                     List its metadata.
       truesize serve [FLAGS]                  Start the HTTP service.
       truesize sign URL [FLAGS]               Sign a URL for the service.

SIZE is -w, -h, both, or -%. The output is JPEG unless -c says otherwise.

  truesize photo.jpg -o small.jpg -w 640
  truesize sphere.tif -o sphere.png -c png -% 25 -p hwvp -m`,
  groups: CONVERT_GROUPS,
  isMain: (flag) => shortOf(flag) !== undefined,
  async run(typed) {
    const conversion = readConversion(typed);
    await checkDumpPath(conversion);
    // The service's time limit protects its other callers. Here there are none, and Ctrl-C stops a job.
    process.env.TRUESIZE_JOB_TIMEOUT ||= String(24 * 60 * 60);
    await convertFile(conversion).catch((error) => {
      // In a loop over many files, the message alone would not say which one failed.
      if (error instanceof TruesizeError && conversion.input)
        error.message = `${JSON.stringify(conversion.input)}: ${error.message}`;
      throw error;
    });
  },
};

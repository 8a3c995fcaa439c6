import assert from 'node:assert/strict';
import { sampleTypeOf } from '../../src/base/raster.ts';
import type { SourceImage } from '../../src/codecs/reader.ts';
import { descriptionAsText } from '../../src/metadata/describe/text.ts';
import type { Options } from '../../src/options/options.ts';
import { parseRawFormat } from '../../src/options/raw-format.ts';
import { analyseImage } from '../../src/pipeline/analyse.ts';
import { describeImage } from '../../src/pipeline/describe.ts';
import type { Host } from '../../src/pipeline/host.ts';
import { checkPixels, DEFAULT_LIMITS, type Limits } from '../../src/pipeline/limits.ts';
import type { Extras } from '../../src/pipeline/source/extras.ts';
import type { OpenOptions } from '../../src/pipeline/source/open.ts';
import { withFile } from '../../src/pipeline/source/open.ts';
import { transformImage } from '../../src/pipeline/transform.ts';
import { resampleWhole } from '../../src/resample/row-loop.ts';
import { randomOptions } from './parameters.ts';
import type { Random } from './random.ts';
import { isRefusal, outcomeOf } from './run.ts';

// The service's jobs, run on this thread, and what must hold of their results.

/** Just above a MacPaint page. With it no honest round needs much time or memory, so any that does is a finding. */
const limits: Limits = { ...DEFAULT_LIMITS, maxPixels: 420_000, maxFrames: 50 };

const host: Host = {
  reserve: async (bytes) => assert(Number.isFinite(bytes) && bytes >= 0, `The job reserves ${bytes} bytes.`),
  resample: async (rows, strategy) => resampleWhole(rows, strategy),
};

async function checkFrames(image: SourceImage): Promise<void> {
  const { width, height, channels, sampleType, animation, frames } = image.header;
  const count = animation ? frames : 1;
  checkPixels('image', image.header, count, limits);
  assert.equal(animation?.delays.length ?? 1, count, 'Each frame needs a delay.');
  const rasters = animation ? [] : [await image.decode()];
  for await (const frame of (animation && image.frames?.()) ?? []) rasters.push(frame);
  assert.deepEqual(
    rasters.map((it) => [it.width, it.height, it.channels, sampleTypeOf(it.data), it.data.length]),
    Array(count).fill([width, height, channels, sampleType, width * height * channels]),
    'The pixels do not match the header.',
  );
}

/** Reads the metadata and the pixels, and holds those to the header, which it gives. */
export const decodeChecked = (bytes: Uint8Array, opening: OpenOptions = {}) =>
  withFile({ bytes }, opening, async ({ image }) => {
    image.metadata();
    await checkFrames(image);
    return image.header;
  });

/** The result must itself be a sound file, of the size that the reply states. */
export async function transformChecked(bytes: Uint8Array, options: Options, extras?: Extras): Promise<void> {
  const fault = (cause: unknown) => new Error(`With ${JSON.stringify(options)}`, { cause });
  const picture = await transformImage({ image: { bytes }, extras, options, limits }, host).catch((error) =>
    Promise.reject(isRefusal(error) ? error : fault(error)),
  );
  const { format, rawFormat, width, height } = picture;
  try {
    const header = await decodeChecked(picture.bytes, {
      raw: rawFormat ? parseRawFormat(rawFormat) : undefined,
    });
    const sides = [header.width === width, header.height === height];
    // A TIFF that is given a fax's resolution is read back with one side stretched.
    const mayBeFax = format === 'tiff' && (options.dpi || options.metadata === 'all');
    assert(mayBeFax ? sides.some(Boolean) : sides.every(Boolean), `It is not ${width} by ${height} pixels.`);
  } catch (error) {
    throw fault(error);
  }
}

export async function describeChecked(bytes: Uint8Array, opening: OpenOptions = {}): Promise<void> {
  const description = await describeImage({ image: { bytes }, ...opening }, host);
  const { width, height, frames, bitsPerPixel, density } = description;
  assert([width, height, frames, bitsPerPixel].every(Number.isInteger), 'A size is not a whole number.');
  assert(Number.isFinite(density ?? 0), 'The density is not a number.');
  assert.doesNotMatch(descriptionAsText(description), /[^\P{Cc}\n]/u);
}

/** Every job that takes a file. Only a fault in the file's header or pixels ends it early. */
export async function runJobs(bytes: Uint8Array, random: Random, opening: OpenOptions = {}): Promise<void> {
  await describeChecked(bytes, opening);
  await decodeChecked(bytes, opening);
  if (random.oneIn(3)) {
    await outcomeOf(() =>
      analyseImage({ image: { bytes }, points: [{ x: 0, y: 0 }], limits, ...opening }, host),
    );
  }
  const extras = random.oneIn(8) ? { [random.pick(['overlay', 'red', 'alpha'])]: { bytes } } : undefined;
  await outcomeOf(() => transformChecked(bytes, { ...randomOptions(random), ...opening }, extras));
}

import { createRequire } from 'node:module';
import type sharpModule from 'sharp';
import type { Sharp, SharpInput, SharpOptions } from 'sharp';

/** The only libvips loaders that truesize calls. JPEG also comes from a file, to be shrunk. */
const LOADERS = [
  'JpegBuffer',
  'JpegFile',
  'PngBuffer',
  'TiffBuffer',
  'WebpBuffer',
  'HeifBuffer',
  'NsgifBuffer',
  'SvgBuffer',
];

let loaded: typeof sharpModule | undefined;

/** On first use: the service's process and a library's host list the codecs, but never run one. */
function library(): typeof sharpModule {
  loaded ??= createRequire(import.meta.url)('sharp') as typeof sharpModule;
  return loaded;
}

/** Our own pixel limit comes before any decoding, so sharp's is off unless `options` sets one. */
export const sharp = (input: SharpInput, options?: SharpOptions): Sharp =>
  library()(input, { limitInputPixels: false, ...options });

/** These settings are process-wide, and so only for a worker. Gives the versions that output depends on. */
export function dedicateSharp(): string[] {
  const { cache, concurrency, block, unblock, versions } = library();
  // No image is met twice, and the pool already gives every core a job.
  cache(false);
  concurrency(1);
  block({ operation: ['VipsForeignLoad'] });
  unblock({ operation: LOADERS.map((loader) => `VipsForeignLoad${loader}`) });
  return Object.entries(versions).map((entry) => entry.join(' '));
}

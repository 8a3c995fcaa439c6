import type sharpModule from 'sharp';
import type { Sharp, SharpInput, SharpOptions } from 'sharp';
import { lazy } from '../base/lazy.ts';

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

let isDedicated = false;

/**
 * sharp is loaded on first use. The service's process and a library's host list the codecs but never run one, and a
 * JPEG seldom needs sharp.
 */
const library = lazy<typeof sharpModule>('sharp', ({ cache, concurrency, block, unblock }) => {
  if (!isDedicated) return;
  // sharp's cache and threads are of no use: no image comes twice, and the pool already gives every core a job.
  cache(false);
  concurrency(1);
  block({ operation: ['VipsForeignLoad'] });
  unblock({ operation: LOADERS.map((loader) => `VipsForeignLoad${loader}`) });
});

/** Our own pixel limit comes before any decoding, so sharp's is off unless `options` sets one. */
export const sharp = (input: SharpInput, options?: SharpOptions): Sharp =>
  library()(input, { limitInputPixels: false, ...options });

/** Its settings are process-wide, and so are changed only in a worker, which calls this before it uses sharp. */
export function dedicateSharp(): void {
  isDedicated = true;
}

/** The versions of the libraries inside sharp that output depends on. */
export const sharpVersions = (): string[] =>
  Object.entries(library().versions).map((entry) => entry.join(' '));

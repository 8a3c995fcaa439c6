import { describe, expect, it } from 'vitest';
import { resample } from '../../src/resample/resample.ts';
import { maxDifference, painted, seededRandom } from '../support/images.ts';
import { run } from '../support/tools.ts';
import { freeImageDriver } from './freeimage/driver.ts';

/** Noise tells kernels apart best. It keeps clear of black and white, where the others clip between passes. */
function midtoneNoise(type) {
  const random = seededRandom(4);
  return painted(97, 61, 3, type, () => 0.3 + 0.4 * random());
}

/** No pixel's centre falls exactly on the border of another, where a box may take either side. */
const SIZES = [
  { width: 41, height: 23 },
  { width: 11, height: 9 },
  { width: 151, height: 127 },
  { width: 151, height: 23 },
];

describe('FreeImage', () => {
  const freeImage = freeImageDriver();
  /** In the order of FREE_IMAGE_FILTER. */
  const filters = ['box', 'bicubic', 'bilinear', 'bspline', 'catmullrom', 'lanczos3'];

  it.each(filters)('gives the same picture with %s, but for rounding between its passes', async (kernel) => {
    const source = midtoneNoise('uint8');
    for (const size of SIZES) {
      const theirs = await freeImage.apply(
        source,
        'rescale',
        size.width,
        size.height,
        filters.indexOf(kernel),
      );
      expect(maxDifference(resample(source, size, { kernel }).data, theirs.data)).toBeLessThanOrEqual(1);
    }
  });
});

describe('ImageMagick', () => {
  it.each([
    ['box', ['Box']],
    ['bilinear', ['Triangle']],
    ['bspline', ['Spline']],
    ['bicubic', ['Mitchell']],
    ['catmullrom', ['Catrom']],
    ['lanczos2', ['Lanczos2']],
    ['lanczos3', ['Lanczos']],
    ['gaussian', ['Gaussian', '-define', 'filter:support=2.5']],
    ['nearest', ['Point']],
  ])('gives the same 16-bit picture with %s', (kernel, filter) => {
    const source = midtoneNoise('uint16');
    const input = ['-size', `${source.width}x${source.height}`, '-depth', '16', '-endian', 'LSB', 'rgb:-'];
    for (const size of SIZES) {
      const resize = ['-filter', ...filter, '-resize', `${size.width}x${size.height}!`];
      const theirs = new Uint16Array(
        new Uint8Array(run('convert', [...input, ...resize, 'rgb:-'], source.data)).buffer,
      );
      expect(maxDifference(resample(source, size, { kernel }).data, theirs)).toBeLessThanOrEqual(2);
    }
  });
});

import { damaged } from '../../../base/errors.ts';
import { PHOTOMETRIC, TIFF_TAG } from '../../../containers/tiff-tags.ts';
import type { Page } from './page.ts';

/** How many pixels across and down share their chroma. */
type Subsampling = readonly [across: number, down: number];

export function subsamplingOf(page: Page): Subsampling {
  if (page.photometric !== PHOTOMETRIC.yCbCr) return [1, 1];
  const [across = 2, down = 2] = page.numbers(TIFF_TAG.yCbCrSubsampling, 2);
  if (![across, down].every((step) => [1, 2, 4].includes(step)))
    throw damaged('TIFF', 'its subsampling is impossible');
  return [across, down];
}

/** Each group of pixels is stored as all its luma samples, then one blue and one red. Groups are always whole. */
export const groupedLength = (width: number, height: number, [across, down]: Subsampling): number =>
  Math.ceil(width / across) * Math.ceil(height / down) * (across * down + 2);

/** Gives every pixel its three samples. */
export function ungroup(
  groups: Uint8Array,
  width: number,
  height: number,
  subsampling: Subsampling,
): Uint8Array {
  const [across, down] = subsampling;
  const lumas = across * down;
  const pixels = new Uint8Array(width * height * 3);
  for (let y = 0, to = 0; y < height; y++) {
    const rowStart = groupedLength(width, y - (y % down), subsampling);
    for (let x = 0; x < width; x++) {
      const group = rowStart + Math.floor(x / across) * (lumas + 2);
      pixels[to++] = groups[group + (y % down) * across + (x % across)];
      pixels[to++] = groups[group + lumas];
      pixels[to++] = groups[group + lumas + 1];
    }
  }
  return pixels;
}

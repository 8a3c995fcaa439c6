import type { Raster } from '../base/raster.ts';

/** Every so many rows are enough to judge by. */
const ROW_STEP = 3;

/** The share of pixels that equal those left of them and above them. */
export function flatShare({ data, width, height, channels }: Raster): number {
  let [sampled, flat] = [0, 0];
  for (let y = 1; y < height; y += ROW_STEP) {
    for (let pixel = y * width + 1; pixel < (y + 1) * width; pixel++, sampled++) {
      let at = pixel * channels;
      const end = at + channels;
      while (at < end && data[at] === data[at - channels] && data[at] === data[at - width * channels]) at++;
      if (at === end) flat++;
    }
  }
  return flat / Math.max(1, sampled);
}

/** Drawings and screenshots have areas of one colour, where a photograph has noise. */
export const isDrawing = (raster: Raster): boolean => flatShare(raster) > 1 / 3;

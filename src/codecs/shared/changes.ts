import type { Size } from '../../base/raster.ts';

export interface Rectangle extends Size {
  readonly left: number;
  readonly top: number;
}

/** A frame with no change still needs a pixel, to carry its delay. */
const ONE_PIXEL: Rectangle = { left: 0, top: 0, width: 1, height: 1 };

/** The least rectangle that holds every pixel that changes. They are numbered row after row. */
export function changedPart({ width, height }: Size, changes: (pixel: number) => boolean): Rectangle {
  let [left, top, right, bottom] = [width, height, -1, -1];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (!changes(y * width + x)) continue;
      left = Math.min(left, x);
      right = Math.max(right, x);
      top = Math.min(top, y);
      bottom = y;
    }
  }
  return bottom < 0 ? ONE_PIXEL : { left, top, width: right - left + 1, height: bottom - top + 1 };
}

/** A copy of a rectangle of a picture whose rows have `width` pixels. */
export function cutOut(bytes: Uint8Array, width: number, part: Rectangle, pixelBytes = 1): Uint8Array {
  const length = part.width * pixelBytes;
  const cut = new Uint8Array(length * part.height);
  for (let y = 0; y < part.height; y++) {
    const from = ((part.top + y) * width + part.left) * pixelBytes;
    cut.set(bytes.subarray(from, from + length), y * length);
  }
  return cut;
}

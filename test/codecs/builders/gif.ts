import { bytes, le16 } from '../../support/bytes.ts';

/** Seven-bit indices make codes of one byte, and a clear code before each keeps them so. */
const blocksOf = (index, count) => [Array.from({ length: count }, () => [2, 128, index]), 1, 129, 0];

/** Frames of one index each. The palette is blue, which is also the background, then red, green and black. */
export const gifOf = (width, height, frames) =>
  bytes(
    'GIF89a',
    le16(width, height),
    [0x81, 0, 0, [0, 0, 255], [255, 0, 0], [0, 255, 0], [0, 0, 0]],
    frames.map(({ box: [left, top, across, down], index, disposal = 0, clear }) => [
      [0x21, 0xf9, 4, (disposal << 2) | Number(clear !== undefined), le16(10), clear ?? 0, 0],
      [0x2c, le16(left, top, across, down), 0, 7, blocksOf(index, across * down)],
    ]),
    ';',
  );

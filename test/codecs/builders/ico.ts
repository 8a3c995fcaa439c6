import { bytes, le16, le32 } from '../../support/bytes.ts';
import { dib } from './bmp.ts';

/** The directory's sizes are left at zero, as readers must go by the pictures. */
export function icoOf(pictures, kind = 1) {
  const start = (i) => 6 + 16 * pictures.length + bytes(pictures.slice(0, i)).length;
  return bytes(
    le16(0, kind, pictures.length),
    pictures.map(({ length }, i) => [le32(0, 0, length, start(i))]),
    pictures,
  );
}

/** A square of one stored pixel, whose mask hides its first column. Its rows need no padding. */
export const maskedSquare = (side, bits, pixel, table = []) =>
  bytes(
    dib({
      width: side,
      height: 2 * side,
      bits,
      table,
      pixels: Buffer.alloc((side * side * bits) / 8, Buffer.from(pixel)),
    }),
    Array(side).fill([0x80, 0, 0, 0]),
  );

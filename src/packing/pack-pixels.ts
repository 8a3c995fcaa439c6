import type { Samples } from '../base/raster.ts';

/** Packs one index a byte into a zeroed `target`, the leftmost pixel in the high bits. */
export function packIndices(indices: Samples, bits: number, target: Uint8Array): void {
  for (let x = 0, bit = 0; x < indices.length; x++, bit += bits) {
    target[bit >>> 3] |= indices[x] << (8 - bits - (bit & 7));
  }
}

/** Writes 8-bit RGB or RGBA with red and blue swapped. */
export function packBgr(row: Samples, channels: number, target: Uint8Array): void {
  target.set(row);
  for (let i = 0; i < row.length; i += channels) {
    target[i] = row[i + 2];
    target[i + 2] = row[i];
  }
}

/** Keeps the top bits of 8-bit RGB in little-endian words: five of red, `greenBits`, five of blue. */
export function packHighColour(row: Samples, greenBits: number, target: Uint8Array): void {
  for (let from = 0, to = 0; from < row.length; from += 3) {
    const redAndGreen = ((row[from] >> 3) << greenBits) | (row[from + 1] >> (8 - greenBits));
    const word = (redAndGreen << 5) | (row[from + 2] >> 3);
    target[to++] = word;
    target[to++] = word >> 8;
  }
}

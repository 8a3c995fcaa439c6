import { damaged } from '../../../base/errors.ts';

const CLEAR = 256;
const END = 257;
const FIRST_FREE = 258;
const MIN_WIDTH = 9;
const MAX_WIDTH = 12;

// A table entry points into the output so far, so no string is stored. The table is shared, since a file has many strips.
const starts = new Uint32Array(2 ** MAX_WIDTH);
const lengths = new Uint32Array(2 ** MAX_WIDTH);

/** Decodes TIFF's LZW (TIFF 6.0, section 13) until `target` is full, and gives the number of bytes made. */
export function expandLzw(source: Uint8Array, target: Uint8Array): number {
  // Before TIFF 5.0, codes were packed from the low bit and widened one code later. Both open with a clear code.
  const old = source[0] === 0 && (source[1] & 1) === 1;
  let width = MIN_WIDTH;
  let free = FIRST_FREE;
  let previous = -1;
  let made = 0;
  for (let bit = 0; made < target.length && bit + width <= source.length * 8; ) {
    const at = Math.floor(bit / 8);
    const window = old
      ? (source[at] | (source[at + 1] << 8) | (source[at + 2] << 16)) >> (bit & 7)
      : ((source[at] << 16) | (source[at + 1] << 8) | source[at + 2]) >> (24 - width - (bit & 7));
    const code = window & ((1 << width) - 1);
    bit += width;
    if (code === END) break;
    if (code === CLEAR) {
      [width, free, previous] = [MIN_WIDTH, FIRST_FREE, -1];
      continue;
    }
    if (previous >= 0 && free < starts.length) {
      starts[free] = previous;
      lengths[free++] = made - previous + 1;
      if (free + (old ? 0 : 1) >= 1 << width && width < MAX_WIDTH) width++;
    }
    if (code >= free) throw damaged('TIFF', 'its LZW data is corrupt');
    previous = made;
    if (code < CLEAR) {
      target[made++] = code;
    } else {
      const end = Math.min(made + lengths[code], target.length);
      for (let from = starts[code]; made < end; ) target[made++] = target[from++];
    }
  }
  return made;
}

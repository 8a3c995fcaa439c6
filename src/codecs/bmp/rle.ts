import { damaged } from '../../base/errors.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { bytesFor, rowLength } from '../../packing/pixel-formats.ts';
import { checkRoom } from '../shared/sizes.ts';
import { type Bitmap, FORMAT } from './header.ts';

const ESCAPE = { endOfLine: 0, endOfBitmap: 1, delta: 2 } as const;

/**
 * Skips let a few bytes stand for any area. A file may claim this many pixels freely, and more only in proportion to
 * its size.
 */
const FREE_PIXELS = 1 << 22;
const MOST_PIXELS_PER_BYTE = 4096;

/** Writes pixels from `source` over `target[start..end]`, starting again after `period` bytes of it. */
function spread(
  source: Buffer,
  from: number,
  period: number,
  nibbles: boolean,
  target: Uint8Array,
  start: number,
  end: number,
): void {
  for (let to = start, i = 0; to < end; to++) {
    target[to] = nibbles ? (source[from + (i >> 1)] >> (i & 1 ? 0 : 4)) & 15 : source[from + i];
    if (++i === period) i = 0;
  }
}

/**
 * The rows in stored order, without padding, and with a byte for each 4-bit index. Pixels that the file skips
 * are zero: the palette's first colour.
 */
export function expandRle({ width, height, bits, pixels }: Bitmap): Uint8Array {
  const reader = new ByteReader(pixels, FORMAT);
  checkRoom(reader, (width * height - FREE_PIXELS) / MOST_PIXELS_PER_BYTE);
  const size = bytesFor(bits);
  const target = new Uint8Array(width * height * size);
  // Writers commonly encode a row's padding as well, which is dropped here.
  const paddedWidth = Math.floor((rowLength(width, bits, 4) * 8) / bits);
  let [x, y] = [0, 0];
  const draw = (count: number, length: number, period: number): void => {
    if (x + count > paddedWidth) throw damaged(FORMAT, 'a run of pixels passes the end of its row');
    const from = reader.skip(length).position - length;
    const end = y * width + Math.min(width, x + count);
    spread(pixels, from, period, bits === 4, target, (y * width + x) * size, end * size);
    x += count;
  };
  while (y < height - 1 || (y === height - 1 && x < width)) {
    const repeats = reader.u8();
    if (repeats > 0) {
      draw(repeats, size, bits === 4 ? 2 : size);
      continue;
    }
    const code = reader.u8();
    if (code === ESCAPE.endOfBitmap) break;
    if (code === ESCAPE.endOfLine) [x, y] = [0, y + 1];
    else if (code === ESCAPE.delta) [x, y] = [x + reader.u8(), y + reader.u8()];
    else draw(code, rowLength(code, bits, 2), code * size);
  }
  if (y > height) throw damaged(FORMAT, 'a skip leads outside the picture');
  return target;
}

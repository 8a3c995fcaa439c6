import { damaged } from '../../base/errors.ts';
import { plainBytesOf, type Samples } from '../../base/raster.ts';
import { Expander } from '../compression/expander.ts';
import { CONTROL, type GifFrame, storedOrder } from './frames.ts';

/** LZW's codes have at most 12 bits, and start one bit wider than this. */
const MOST_ROOT_BITS = 11;

/** What the specification suggests for a file that has no colour table. */
const BLACK_AND_WHITE = Uint8Array.of(0, 0, 0, 255, 255, 255);

function* subBlocks(bytes: Uint8Array, at: number): Generator<Uint8Array> {
  for (; bytes[at] > 0; at += bytes[at] + 1) yield bytes.subarray(at + 1, at + 1 + bytes[at]);
}

/** Each index's red, green and blue, from the low byte up. An index past the table's end is black. */
const coloursOf = (table: Uint8Array): Int32Array =>
  new Int32Array(256).map(
    (_, i) => table[3 * i] | (table[3 * i + 1] << 8) | (table[3 * i + 2] << 16) | (255 << 24),
  );

function drawRgba(indices: Uint8Array, colours: Int32Array, clearIndex: number, row: Samples): void {
  const pixels = new Int32Array(row.buffer, row.byteOffset, row.length / 4);
  for (let x = 0, count = Math.min(pixels.length, indices.length); x < count; x++) {
    const index = indices[x];
    if (index !== clearIndex) pixels[x] = colours[index];
  }
}

function drawRgb(indices: Uint8Array, colours: Int32Array, clearIndex: number, row: Samples): void {
  for (let x = 0, count = Math.min(row.length / 3, indices.length); x < count; x++) {
    if (indices[x] === clearIndex) continue;
    const colour = colours[indices[x]];
    row[3 * x] = colour;
    row[3 * x + 1] = colour >> 8;
    row[3 * x + 2] = colour >> 16;
  }
}

/** Draws a frame on the `rows` that lie under it. As in browsers, data that ends early leaves the rest as it was. */
export function drawFrame(frame: GifFrame, rows: readonly Samples[], hasAlpha: boolean): void {
  const { width, height, table = BLACK_AND_WHITE, control, interlaced, rest } = frame;
  const corrupt = () => damaged('GIF', 'its compressed data is corrupt');
  if (rest[0] > MOST_ROOT_BITS) throw corrupt();
  const expander = new Expander(width).start(
    { lzw: 'gif', rootBits: rest[0] },
    subBlocks(plainBytesOf(rest), 1),
  );
  const [colours, clearIndex] = [coloursOf(table), control?.[CONTROL.clearIndex] ?? -1];
  for (const y of storedOrder(height, interlaced)) {
    const indices = expander.read(width);
    if (y < rows.length) (hasAlpha ? drawRgba : drawRgb)(indices, colours, clearIndex, rows[y]);
    if (indices.length === width) continue;
    if (expander.isDamaged) throw corrupt();
    return;
  }
}

import { unsupported } from '../../../base/errors.ts';
import { bytesOf } from '../../../base/raster.ts';
import { COMPRESSION, TIFF_TAG } from '../../../containers/tiff-tags.ts';
import { widenFloats } from '../../../packing/floats.ts';
import { rowLength } from '../../../packing/pixel-formats.ts';
import { type Page, SAMPLE_FORMAT } from './page.ts';
import { addAlongRows, type Rows, undoFloatPredictor } from './predictor.ts';

const PREDICTOR = { horizontal: 2, float: 3 } as const;

/** Bits of exponent, by the size of a float that JavaScript has no array for. */
const SMALL_FLOATS: Record<number, number | undefined> = { 16: 5, 24: 7 };

export function checkSamples(page: Page): void {
  const { bits, format, samples } = page;
  if (page.numbers(TIFF_TAG.bitsPerSample, samples).some((other) => other !== bits)) {
    throw unsupported('TIFF', 'channels of different depths');
  }
  if (format > SAMPLE_FORMAT.unknown) throw unsupported('TIFF', 'complex numbers');
  const known = format === SAMPLE_FORMAT.float ? [16, 24, 32, 64].includes(bits) : bits >= 1 && bits <= 32;
  if (!known) throw unsupported('TIFF', `samples of ${bits} bits`);
}

/** Samples of other sizes are packed from the top bit whatever the byte order, and each row starts a byte. */
function unpack(bytes: Uint8Array, { length, count }: Rows, bits: number): Uint32Array {
  const words = new Uint32Array(length * count);
  for (let row = 0, to = 0; row < count; row++) {
    let from = row * rowLength(length, bits);
    for (let left = length, held = 0, pending = 0; left > 0; left--) {
      for (; held < bits; held += 8) pending = pending * 256 + bytes[from++];
      held -= bits;
      const unit = 1 << held;
      words[to] = pending / unit;
      pending -= words[to++] * unit;
    }
  }
  return words;
}

/** Each sample's bits as an unsigned integer. */
function wordsOf(bytes: Uint8Array<ArrayBuffer>, rows: Rows, bits: number, little: boolean) {
  const [view, total] = [bytesOf(bytes), rows.length * rows.count];
  if (bits === 8) return bytes;
  if (bits === 16 || bits === 32 || bits === 64) {
    if (!little) view[`swap${bits}`]();
    return new { 16: Uint16Array, 32: Uint32Array, 64: BigUint64Array }[bits](bytes.buffer, 0, total);
  }
  if (bits === 24 && little) return new Uint32Array(total).map((_, i) => view.readUIntLE(i * 3, 3));
  return unpack(bytes, rows, bits);
}

/** Uses up `bytes`, which start their buffer. Integers come as their bits, whether signed or not. */
export function readSamples(page: Page, bytes: Uint8Array<ArrayBuffer>, rows: Rows): ArrayLike<number> {
  const { bits, compression } = page;
  // libtiff lets the tag stand, and ignores it, beside methods that have no use for prediction.
  const predicts = compression !== COMPRESSION.none && compression !== COMPRESSION.packBits;
  const predictor = predicts ? page.number(TIFF_TAG.predictor, 1) : 1;
  if (predictor > PREDICTOR.float || (predictor > 1 && bits % 8 !== 0)) {
    throw unsupported('TIFF', `${bits}-bit samples under predictor ${predictor}`);
  }
  if (predictor === PREDICTOR.float) undoFloatPredictor(bytes, rows, bits / 8);
  const words = wordsOf(
    bytes,
    rows,
    bits,
    predictor === PREDICTOR.float || page.structure.order === 'little',
  );
  if (predictor === PREDICTOR.horizontal) addAlongRows(words, rows);
  if (words instanceof BigUint64Array) return new Float64Array(words.buffer, 0, words.length);
  if (page.format !== SAMPLE_FORMAT.float) return words;
  const exponentBits = SMALL_FLOATS[bits];
  return exponentBits
    ? widenFloats(words, bits, exponentBits)
    : new Float32Array(words.buffer, 0, words.length);
}

import { Decompress } from 'fzstd';
import { TruesizeError } from '../../../base/errors.ts';
import { bytesOf } from '../../../base/raster.ts';
import { ByteReader } from '../../../bytes/byte-reader.ts';

const MAGIC = Buffer.from('28b52ffd', 'hex');
const SINGLE_SEGMENT = 0x20;

/** The reference decoder's limit, which the strongest setting just reaches. */
const MAX_WINDOW_BYTES = 2 ** 27;

/** Data is fed a little at a time, so that decoding can stop once the target is full. */
const STEP = 1024;

/** The memory that a frame asks its decoder to set aside: RFC 8878, section 3.1.1.1. */
function windowBytes(header: ByteReader): number {
  const flags = header.u8();
  if (!(flags & SINGLE_SEGMENT)) return 2 ** (10 + (header.u8() >> 3));
  header.skip([0, 1, 2, 4][flags & 3]);
  // The window is the content, whose size matters only in the two longer of its four forms.
  return [() => 0, () => 0, () => header.u32(), () => header.u64()][flags >> 6]();
}

/** Decodes until `target` is full, and gives the number of bytes made. */
export function expandZstandard(source: Uint8Array, target: Uint8Array): number {
  const bytes = bytesOf(source);
  const reader = new ByteReader(source, 'TIFF', 'little');
  for (let at = bytes.indexOf(MAGIC); at >= 0; at = bytes.indexOf(MAGIC, at + 1)) {
    if (windowBytes(reader.seek(at + MAGIC.length)) > Math.max(MAX_WINDOW_BYTES, target.length)) {
      throw new TruesizeError('too_costly', 'The TIFF file needs too large a Zstandard window.');
    }
  }
  let made = 0;
  const stream = new Decompress((part) => {
    const kept = part.subarray(0, target.length - made);
    target.set(kept, made);
    made += kept.length;
  });
  for (let at = 0; at < source.length && made < target.length; at += STEP)
    stream.push(source.subarray(at, at + STEP), at + STEP >= source.length);
  return made;
}

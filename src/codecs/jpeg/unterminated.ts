import { createHash } from 'node:crypto';
import { damaged } from '../../base/errors.ts';
import type { Raster } from '../../base/raster.ts';
import { END_OF_IMAGE, JPEG_MARKER, type JpegSegment } from '../../containers/jpeg-segments.ts';
import { decodeWithSharp } from '../../sharp/decode.ts';
import type { Header } from '../codec.ts';

// Some writers leave out the end marker. The decoder cannot tell their files from cut ones: it refuses some that
// are whole, and even at its strictest lets a cut in the last row of blocks pass.

/** Nearly every file ends with its marker, and is not searched. */
export const isTerminated = (bytes: Buffer, segments: readonly JpegSegment[]): boolean =>
  bytes.subarray(-2).equals(END_OF_IMAGE) || bytes.includes(END_OF_IMAGE, segments.at(-1)?.end);

const NOISE = Buffer.alloc(32, '5a9c36', 'hex');

/** Coded data for a decoder that wants more, whichever restart marker it may be waiting for. */
const FILLER = Buffer.concat([
  NOISE,
  ...Array.from({ length: 8 }, (_, i) => [Uint8Array.of(0xff, JPEG_MARKER.firstRestart + i), NOISE]).flat(),
]);

/** Coded data may end in a few zero bytes. More are padding, or the unwritten part of a download. */
const MOST_FINAL_ZEROS = 8;

const digestOf = ({ data }: Raster): string => createHash('sha256').update(data).digest('hex');

/** The last scan is whole if the picture is the same whatever follows it. */
export async function decodeUnterminated(
  bytes: Buffer,
  header: Header,
  hasAllScans: boolean,
): Promise<Raster> {
  const cut = damaged('JPEG', 'it is cut short');
  if (!hasAllScans) throw cut;
  const data = bytes.subarray(0, bytes.findLastIndex(Boolean) + 1 + MOST_FINAL_ZEROS);
  const decodeWith = (...more: Buffer[]) =>
    decodeWithSharp('JPEG', Buffer.concat([data, ...more, END_OF_IMAGE]), header);
  const filled = await decodeWith(FILLER).then(digestOf, () => Promise.reject(cut));
  const raster = await decodeWith();
  if (digestOf(raster) !== filled) throw cut;
  return raster;
}

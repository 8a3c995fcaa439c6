import { damaged } from '../../base/errors.ts';
import { bytesOf, type Raster, type Size } from '../../base/raster.ts';
import { END_OF_IMAGE, JPEG_MARKER, type JpegSegment } from '../../containers/jpeg-segments.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import { BLOCK } from '../../resample/planes/image.ts';
import { decodeWithSharp } from '../../sharp/decode.ts';
import type { Header } from '../reader.ts';
import { coverPicture } from './header.ts';

// Some writers leave out the end marker. The decoder cannot tell their files from cut ones: it refuses some that
// are whole, and even at its strictest lets a cut in the last row of blocks pass.

/** Nearly every file ends with its marker, and is not searched. */
export const isTerminated = (bytes: Buffer, segments: readonly JpegSegment[]): boolean =>
  bytes.subarray(-2).equals(END_OF_IMAGE) || bytes.includes(END_OF_IMAGE, segments.at(-1)?.end);

const NOISE = Buffer.alloc(32, '5a9c36', 'hex');

/** Is appended for a decoder that wants more data, whichever restart marker it may be waiting for. */
const FILLER = Buffer.concat([
  NOISE,
  ...Array.from({ length: 8 }, (_, i) => [Uint8Array.of(0xff, JPEG_MARKER.firstRestart + i), NOISE]).flat(),
]);

/** Coded data may end in a few zero bytes. More are padding, or the unwritten part of a download. */
const MOST_FINAL_ZEROS = 8;

/** A missing end is accepted if it comes to about this many bytes, or to this share of the picture. */
const FEW_BYTES = 96;
const SMALL_SHARE = 1 / 400;

/** It may never be more than this share, since in a tiny picture a few bytes are much of it. */
const LARGEST_SHARE = 1 / 8;

/** The pixels that a scan codes at a time (T.81, A.2). */
function unitOf(frame: Buffer, scan: Buffer): Size {
  const factors = Array.from({ length: scan[0] > 1 ? frame[5] : 0 }, (_, i) => frame[7 + 3 * i]);
  return {
    width: BLOCK * Math.max(1, ...factors.map((both) => both >> 4)),
    height: BLOCK * Math.max(1, ...factors.map((both) => both & 15)),
  };
}

/** Smoothed chroma carries a change this far into the pixels around a unit. */
const BLEED = 1;

/** The first column in which these rows of two pictures differ, or their width. */
function firstDifference(a: Raster, b: Raster, top: number, bottom: number): number {
  let least = a.width * a.channels;
  for (let y = top; y < bottom; y++) {
    const [own, other] = [rowOf(a, y), rowOf(b, y)];
    if (Buffer.compare(bytesOf(own), bytesOf(other)) !== 0)
      least = Math.min(
        least,
        own.findIndex((sample, i) => sample !== other[i]),
      );
  }
  return Math.floor(least / a.channels);
}

/** Fills the units that are wholly lost, which the decoder would leave grey. */
function repeatRowAbove(raster: Raster, left: number, top: number): void {
  for (let y = Math.max(1, top); y < raster.height; y++)
    rowOf(raster, y).set(rowOf(raster, y - 1).subarray(left * raster.channels), left * raster.channels);
}

/**
 * Decodes a file that has no end marker. The pixels that change with the bytes appended to it are those that are lost.
 * Some phones leave off the last few bytes, so a few lost blocks in the last corner are accepted. `segments` end with
 * the last scan.
 */
export async function decodeUnterminated(
  bytes: Buffer,
  header: Header,
  frame: JpegSegment,
  segments: readonly JpegSegment[],
): Promise<Raster> {
  const cut = damaged('JPEG', 'it is cut short');
  const scans = segments.filter(({ marker }) => marker === JPEG_MARKER.startOfScan);
  const [scan, isOnlyScan] = [scans[scans.length - 1], !header.scratchPerPixel];
  if (!isOnlyScan && !coverPicture(segments, header.bitsPerPixel / 8)) throw cut;
  const data = bytes.subarray(0, bytes.findLastIndex(Boolean) + 1 + MOST_FINAL_ZEROS);
  // A last byte of 0xff may be all that is left of a marker.
  const whole = data.at(-1) === 0xff ? data.subarray(0, -1) : data;
  const decodeWith = (...more: Buffer[]) =>
    decodeWithSharp('JPEG', Buffer.concat([whole, ...more, END_OF_IMAGE]), header).catch(() =>
      Promise.reject(cut),
    );
  const [filled, raster] = [await decodeWith(FILLER), await decodeWith()];

  const { width, height } = raster;
  const unit = unitOf(frame.data, scan.data);
  const across = Math.ceil(width / unit.width);
  const down = Math.ceil(height / unit.height);
  const top = (down - 1) * unit.height - BLEED;
  if (firstDifference(raster, filled, 0, top) < width) throw cut;
  const left = firstDifference(raster, filled, Math.max(0, top), height);
  if (left === width) return raster;
  const first = Math.min(across - 1, Math.floor((left + BLEED) / unit.width));
  const share = (across - first) / (across * down);
  // The first of the units is lost only in part.
  const lostBytes = ((across - first - 1) / (across * down)) * (data.length - scan.end);
  if (share > LARGEST_SHARE || (share > SMALL_SHARE && lostBytes > FEW_BYTES)) throw cut;
  if (isOnlyScan && first + 1 < across) repeatRowAbove(raster, (first + 1) * unit.width, top);
  return raster;
}

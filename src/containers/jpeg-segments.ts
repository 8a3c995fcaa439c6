import { attempt } from '../base/attempt.ts';
import { bytesOf } from '../base/raster.ts';
import { hasText } from '../bytes/byte-reader.ts';
import { checkCount } from '../bytes/count.ts';

export const JPEG_MARKER = {
  baselineFrame: 0xc0,
  extendedFrame: 0xc1,
  progressiveFrame: 0xc2,
  losslessFrame: 0xc3,
  huffmanTables: 0xc4,
  firstRestart: 0xd0,
  startOfImage: 0xd8,
  endOfImage: 0xd9,
  startOfScan: 0xda,
  quantisationTables: 0xdb,
  restartInterval: 0xdd,
  app0: 0xe0,
  app1: 0xe1,
  app2: 0xe2,
  app13: 0xed,
  app14: 0xee,
} as const;

export const START_OF_IMAGE = Buffer.of(0xff, JPEG_MARKER.startOfImage);
export const END_OF_IMAGE = Buffer.of(0xff, JPEG_MARKER.endOfImage);
/** The start of an image, and of the marker after it. */
export const JPEG_SIGNATURE = '\xff\xd8\xff';

/** The 16-bit length field counts itself. */
export const MAX_SEGMENT_DATA = 0xffff - 2;

export interface JpegSegment {
  readonly marker: number;
  readonly data: Buffer;
  /** Where the next segment may start. */
  readonly end: number;
}

/** Stuffed zeros, TEM, fill bytes, restart markers and SOI: none is followed by a length. */
const standsAlone = (marker: number): boolean =>
  marker <= 1 ||
  marker === 0xff ||
  (marker >= JPEG_MARKER.firstRestart && marker <= JPEG_MARKER.startOfImage);

/** This many could hold a gigabyte. */
const MAX_SEGMENTS = 2 ** 14;

/** The decoder passes over the whole picture for each scan, however short. Encoders write about ten. */
const MAX_SCANS = 500;

/** The segments up to the end of the image, or as far as they are whole. Like libjpeg, it skips stray bytes. */
function* walkSegments(file: Buffer): Generator<JpegSegment> {
  let count = 0;
  for (let at = 2; at >= 0 && at + 4 <= file.length; ) {
    const marker = file[at + 1];
    if (file[at] !== 0xff || standsAlone(marker)) {
      at = marker === 0xff ? at + 1 : file.indexOf(0xff, at + 1);
      continue;
    }
    const end = at + 2 + Math.max(2, file.readUInt16BE(at + 2));
    if (marker === JPEG_MARKER.endOfImage || end > file.length) return;
    checkCount('JPEG', ++count, MAX_SEGMENTS, 'segments');
    yield { marker, data: file.subarray(at + 4, end), end };
    at = end;
  }
}

/** The segments up to and including the first scan's header. */
export function jpegSegments(file: Uint8Array): JpegSegment[] {
  const segments: JpegSegment[] = [];
  for (const segment of walkSegments(bytesOf(file))) {
    segments.push(segment);
    if (segment.marker === JPEG_MARKER.startOfScan) break;
  }
  return segments;
}

/**
 * As in libjpeg, stray bytes may follow the first marker. Two bytes are a weak signature, so such a file must also
 * reach a scan.
 */
export const startsLikeJpeg = (file: Buffer): boolean =>
  hasText(file, 0, JPEG_SIGNATURE) ||
  (file.subarray(0, 2).equals(START_OF_IMAGE) &&
    attempt(() => jpegSegments(file))?.at(-1)?.marker === JPEG_MARKER.startOfScan);

/** This reads through all the coded data, so use it only for pictures that may have several scans. */
export function allJpegSegments(file: Buffer): JpegSegment[] {
  const segments: JpegSegment[] = [];
  let scans = 0;
  for (const segment of walkSegments(file)) {
    if (segment.marker === JPEG_MARKER.startOfScan) checkCount('JPEG', ++scans, MAX_SCANS, 'scans');
    segments.push(segment);
  }
  return segments;
}

export function writeJpegSegment(marker: number, ...parts: readonly Uint8Array[]): Buffer {
  const segment = Buffer.concat([Uint8Array.of(0xff, marker, 0, 0), ...parts]);
  segment.writeUInt16BE(segment.length - 2, 2);
  return segment;
}

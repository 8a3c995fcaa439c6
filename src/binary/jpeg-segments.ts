import { bytesOf } from '../base/raster.ts';

export const JPEG_MARKER = {
  startOfImage: 0xd8,
  endOfImage: 0xd9,
  startOfScan: 0xda,
  app0: 0xe0,
  app1: 0xe1,
  app2: 0xe2,
  app13: 0xed,
} as const;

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
  marker <= 1 || marker === 0xff || (marker >= 0xd0 && marker <= JPEG_MARKER.startOfImage);

/** The segments up to the first scan's header, or as far as they are whole. Like libjpeg, it skips stray bytes. */
export function* jpegSegments(bytes: Uint8Array): Generator<JpegSegment> {
  const file = bytesOf(bytes);
  let at = 2;
  while (at + 4 <= file.length) {
    const marker = file[at + 1];
    if (file[at] !== 0xff || standsAlone(marker)) {
      at++;
      continue;
    }
    const end = at + 2 + Math.max(2, file.readUInt16BE(at + 2));
    if (marker === JPEG_MARKER.endOfImage || end > file.length) return;
    yield { marker, data: file.subarray(at + 4, end), end };
    if (marker === JPEG_MARKER.startOfScan) return;
    at = end;
  }
}

export function writeJpegSegment(marker: number, ...parts: readonly Uint8Array[]): Buffer {
  const segment = Buffer.concat([Uint8Array.of(0xff, marker, 0, 0), ...parts]);
  segment.writeUInt16BE(segment.length - 2, 2);
  return segment;
}

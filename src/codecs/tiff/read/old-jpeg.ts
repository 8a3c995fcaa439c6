import { damaged, unsupported } from '../../../base/errors.ts';
import { bytesOf, type Size } from '../../../base/raster.ts';
import { uint16s } from '../../../bytes/big-endian.ts';
import { ByteReader } from '../../../bytes/byte-reader.ts';
import {
  END_OF_IMAGE,
  JPEG_MARKER,
  jpegSegments,
  START_OF_IMAGE,
  writeJpegSegment,
} from '../../../containers/jpeg-segments.ts';
import type { Page } from './page.ts';
import { subsamplingOf } from './subsampling.ts';

// TIFF 6.0's first, withdrawn, way of holding JPEG. Its tables may stand in tags, in a JPEG header that a tag
// points to, or at the start of a strip, and writers used all three. A normal JPEG is put together from them.

const TAG = { process: 512, interchange: 513, restart: 515, quantisation: 519, dc: 520, ac: 521 } as const;

const MARKER = { baseline: 0xc0, huffman: 0xc4, quantisation: 0xdb, restart: 0xdd } as const;
const FRAME_MARKERS = [0xc0, 0xc1, 0xc2];
const MAX_SEGMENTS = 64;
const MAX_SIDE = 0xffff;

interface Parts {
  readonly tables: Buffer[];
  frame?: { marker: number; data: Buffer };
  scan?: Buffer;
  /** What follows the scan's header. */
  coded?: Buffer;
}

/** Strips may open with a whole header, with a scan header alone, or with coded data, which has no markers. */
function takeApart(bytes: Buffer): Parts {
  const parts: Parts = { tables: [] };
  if (bytes[0] !== 0xff || bytes[1] < MARKER.baseline) return parts;
  const stream = bytes[1] === JPEG_MARKER.startOfImage ? bytes : Buffer.concat([START_OF_IMAGE, bytes]);
  for (const { marker, data } of jpegSegments(stream).slice(0, MAX_SEGMENTS)) {
    if (marker === MARKER.huffman || marker === MARKER.quantisation || marker === MARKER.restart) {
      parts.tables.push(writeJpegSegment(marker, data));
    }
    if (FRAME_MARKERS.includes(marker)) parts.frame = { marker, data };
    if (marker === JPEG_MARKER.startOfScan) {
      parts.scan = data;
      parts.coded = stream.subarray(data.byteOffset - stream.byteOffset + data.length);
    }
  }
  return parts;
}

function interchangeParts(page: Page): Parts {
  const start = page.number(TAG.interchange, 0);
  return takeApart(start > 0 ? bytesOf(page.structure.bytes).subarray(start) : Buffer.alloc(0));
}

/**
 * Gives the page as one stream, if the header that the tag points to runs straight on into the picture. The strip
 * offsets and lengths of such files are often wrong, and are not needed.
 */
export function wholeStream(page: Page, offsets: readonly number[]): Buffer | undefined {
  const { coded } = interchangeParts(page);
  const file = bytesOf(page.structure.bytes);
  const start = page.number(TAG.interchange, 0);
  if (!coded || offsets.length > 1 || offsets[0] < start || offsets[0] > file.length - coded.length)
    return undefined;
  const end = file.indexOf(END_OF_IMAGE, file.length - coded.length);
  return end < 0 ? undefined : file.subarray(start, end);
}

/** The tags point to one table for each component, or fewer where the last serves the rest. */
function tablesFromTags(page: Page): Buffer[] {
  const reader = new ByteReader(page.structure.bytes, 'TIFF');
  const huffman = (offset: number) => {
    const counts = reader.seek(offset).bytes(16);
    return Buffer.concat([counts, reader.bytes(counts.reduce((sum, count) => sum + count))]);
  };
  const each = (tag: number, marker: number, kind: number, read: (offset: number) => Buffer) => {
    const offsets = page.numbers(tag, page.samples).filter((offset) => offset > 0);
    if (offsets.length === 0) throw damaged('TIFF', 'its JPEG tables are missing');
    return Array.from({ length: page.samples }, (_, i) =>
      writeJpegSegment(marker, Uint8Array.of(kind | i), read(offsets[Math.min(i, offsets.length - 1)])),
    );
  };
  return [
    ...each(TAG.quantisation, MARKER.quantisation, 0, (offset) => reader.seek(offset).bytes(64)),
    ...each(TAG.dc, MARKER.huffman, 0, huffman),
    ...each(TAG.ac, MARKER.huffman, 0x10, huffman),
    writeJpegSegment(MARKER.restart, uint16s(page.number(TAG.restart, 0) & 0xffff)),
  ];
}

function frameFromTags(page: Page): NonNullable<Parts['frame']> {
  const [across, down] = subsamplingOf(page);
  const components = Array.from({ length: page.samples }, (_, i) => [
    i,
    i === 0 ? across * 16 + down : 0x11,
    i,
  ]);
  // The extended process allows the four sets of tables that baseline does not.
  return { marker: 0xc1, data: Buffer.from([8, 0, 0, 0, 0, page.samples, ...components.flat()]) };
}

/** Each component takes the tables of its own number, or those that its quantisation table's number suggests. */
function scanFor(frame: Buffer): Buffer {
  const components = Array.from({ length: frame[5] }, (_, i) => [frame[6 + i * 3], frame[8 + i * 3] * 0x11]);
  return Buffer.from([frame[5], ...components.flat(), 0, 63, 0]);
}

/** Gives a function that makes a JPEG stream of a strip or tile. The first of them may hold everyone's tables. */
export function oldJpegStreams(page: Page, first: Buffer): (block: Buffer, size: Size) => Buffer {
  if (page.number(TAG.process, 1) !== 1 || page.planar || page.samples > 4) {
    throw unsupported('TIFF', 'old-style JPEG that is lossless, or in separate planes');
  }
  const shared = [takeApart(first), interchangeParts(page)];
  const tables = shared.find((parts) => parts.tables.length > 1)?.tables ?? tablesFromTags(page);
  return (block, { width, height }) => {
    if (Math.max(width, height) > MAX_SIDE) throw damaged('TIFF', 'a strip is too large to be JPEG');
    const own = takeApart(block);
    const { marker, data } = [own, ...shared].find(({ frame }) => frame)?.frame ?? frameFromTags(page);
    const scan = [own, ...shared].find((parts) => parts.scan)?.scan ?? scanFor(data);
    return Buffer.concat([
      START_OF_IMAGE,
      ...tables,
      ...own.tables,
      writeJpegSegment(marker, data.subarray(0, 1), uint16s(height, width), data.subarray(5)),
      writeJpegSegment(JPEG_MARKER.startOfScan, scan),
      own.coded ?? block,
      END_OF_IMAGE,
    ]);
  };
}

import { attempt } from '../../../base/attempt.ts';
import type { Size } from '../../../base/raster.ts';
import { ByteReader, hasText } from '../../../bytes/byte-reader.ts';
import { JPEG_MARKER, type JpegSegment } from '../../../containers/jpeg-segments.ts';
import { BLOCK, type Sampling } from '../../../resample/planes/image.ts';
import { declineUnless } from '../../shared/declined.ts';
import { isJfif } from '../jfif.ts';

/** One component of a picture. `width` and `height` count its own samples. */
export interface Component extends Size {
  readonly id: number;
  /** Its blocks in an MCU. */
  readonly across: number;
  readonly down: number;
  readonly x: Sampling;
  readonly y: Sampling;
  /** In zigzag order. */
  readonly quantisers: readonly number[];
}

export interface ScanPart {
  readonly component: number;
  /** As in a DHT segment: sixteen counts, then the symbols. Absent where the scan has no use for one. */
  readonly dcTable?: Uint8Array;
  readonly acTable?: Uint8Array;
}

export interface Scan {
  readonly parts: readonly ScanPart[];
  /** The first and last places in zigzag order that the scan codes, and the lowest bit of them that it brings. */
  readonly first: number;
  readonly last: number;
  readonly lowBit: number;
  /** An earlier scan has brought the higher bits. */
  readonly refines: boolean;
  /** In MCUs; 0 for none. */
  readonly restartInterval: number;
  /** The bytes from the scan's first coded one. They may run on past its end. */
  readonly data: Uint8Array;
}

/** How a picture is coded, for one that our decoder takes. */
export interface Coding extends Size {
  readonly progressive: boolean;
  /** The first three components are Y, Cb and Cr. Otherwise there is one of grey, or four of inks. */
  readonly ycc: boolean;
  readonly components: readonly Component[];
  readonly scans: readonly Scan[];
}

type Frame = Omit<Coding, 'scans'>;

const FRAMES: readonly number[] = [
  JPEG_MARKER.baselineFrame,
  JPEG_MARKER.extendedFrame,
  JPEG_MARKER.progressiveFrame,
];

/** The scans are decoded side by side, each with tables and a window of its own, so their number is limited. */
const MOST_SCANS = 64;

const LAST_PLACE = BLOCK * BLOCK - 1;
const LOWEST_FIRST_BIT = 13;

/** libjpeg's rule: for three components JFIF means YCbCr. Then Adobe's segment decides, and then the components' names. */
function isYcc(segments: readonly JpegSegment[], ids: readonly number[]): boolean {
  const adobe = segments.findLast(
    ({ marker, data }) => marker === JPEG_MARKER.app14 && hasText(data, 0, 'Adobe'),
  );
  const transform = adobe?.data[11];
  if (ids.length === 4) return !!transform;
  return segments.some(isJfif) || (adobe ? transform === 1 : String.fromCharCode(...ids) !== 'RGB');
}

function readQuantisers(segments: readonly JpegSegment[]): Map<number, number[]> {
  const tables = new Map<number, number[]>();
  for (const { marker, data } of segments) {
    if (marker !== JPEG_MARKER.quantisationTables) continue;
    for (const reader = new ByteReader(data, 'JPEG'); reader.remaining > 0; ) {
      const name = reader.u8();
      const table: number[] = [];
      while (table.length <= LAST_PLACE) table.push(name >> 4 ? reader.u16() : reader.u8());
      tables.set(name & 15, table);
    }
  }
  return tables;
}

/** `segments` are those before the first scan. */
function readFrame(segments: readonly JpegSegment[]): Frame {
  const [frame, second] = segments.filter(({ marker }) => FRAMES.includes(marker));
  declineUnless(frame && !second);
  const reader = new ByteReader(frame.data, 'JPEG').skip(1);
  const [height, width, count] = [reader.u16(), reader.u16(), reader.u8()];
  const fields = Array.from({ length: count }, () => {
    const [id, factors, table] = [reader.u8(), reader.u8(), reader.u8()];
    // A lone component's MCU is one block, whatever it says.
    return { id, table, across: count > 1 ? factors >> 4 : 1, down: count > 1 ? factors & 15 : 1 };
  });
  const ycc =
    count > 1 &&
    isYcc(
      segments,
      fields.map(({ id }) => id),
    );
  declineUnless(count !== 3 || ycc);
  const tables = readQuantisers(segments);
  const [luma] = fields;
  const components = fields.map(({ id, table, across, down }): Component => {
    const [x, y] = [luma.across / across, luma.down / down];
    const quantisers = tables.get(table);
    declineUnless(
      quantisers &&
        [x, y, across, down, luma.across, luma.down].every((factor) => [1, 2, 3, 4].includes(factor)),
    );
    const size = { width: Math.ceil(width / x), height: Math.ceil(height / y) };
    // libjpeg interpolates chroma in these cases, and repeats it in all others.
    const smooth = x <= 2 && y <= 2 && (x === 1 || size.width > 2);
    return {
      id,
      across,
      down,
      quantisers,
      ...size,
      x: { step: x, smooth: smooth && x === 2 },
      y: { step: y, smooth: smooth && y === 2 },
    };
  });
  return { width, height, progressive: frame.marker === JPEG_MARKER.progressiveFrame, ycc, components };
}

/** Keyed by class and number, as the segment names them. */
export function readHuffmanTables(data: Buffer, tables: Map<number, Uint8Array>): void {
  for (const reader = new ByteReader(data, 'JPEG'); reader.remaining > 0; ) {
    const [name, start] = [reader.u8(), reader.position];
    let [symbols, room] = [0, 1];
    for (const count of reader.bytes(16)) {
      symbols += count;
      room = 2 * room - count;
    }
    declineUnless(room >= 0 && symbols <= 256);
    tables.set(name, data.subarray(start, reader.skip(symbols).position));
  }
}

function readScan(header: Buffer, { progressive, components }: Frame, tables: Map<number, Uint8Array>) {
  const reader = new ByteReader(header, 'JPEG');
  const named = Array.from({ length: reader.u8() }, () => [reader.u8(), reader.u8()]);
  const stated = [reader.u8(), reader.u8(), reader.u8()];
  // Some phones write nonsense here for a sequential scan, and decoders ignore it.
  const [first, last, bits] = progressive ? stated : [0, LAST_PLACE, 0];
  const [highBit, lowBit] = [bits >> 4, bits & 15];
  declineUnless(named.length > 0 && first <= last && last <= LAST_PLACE && lowBit <= LOWEST_FIRST_BIT);
  declineUnless(!progressive || (first === 0 ? last === 0 : named.length === 1));
  declineUnless(highBit === 0 || highBit === lowBit + 1);
  const tableNamed = (name: number) => {
    declineUnless(tables.has(name));
    return tables.get(name);
  };
  const parts = named.map(
    ([name, numbers]): ScanPart => ({
      component: components.findIndex(({ id }) => id === name),
      dcTable: first === 0 && highBit === 0 ? tableNamed(numbers >> 4) : undefined,
      acTable: last > 0 ? tableNamed(16 + (numbers & 15)) : undefined,
    }),
  );
  return { parts, first, last, lowBit, refines: highBit > 0 };
}

/** Every bit of every coefficient must come exactly once, from the highest down. */
function checkProgression(scans: readonly Scan[], components: number): void {
  const reached = new Int8Array(components * (LAST_PLACE + 1)).fill(-1);
  for (const { parts, first, last, lowBit, refines } of scans) {
    for (const { component } of parts) {
      const places = reached.subarray(component * (LAST_PLACE + 1)).subarray(first, last + 1);
      declineUnless(component >= 0 && places.every((bit) => bit === (refines ? lowBit + 1 : -1)));
      places.fill(lowBit);
    }
  }
  declineUnless(reached.every((bit) => bit === 0));
}

function readCodingOrDecline(file: Uint8Array, segments: readonly JpegSegment[]): Coding {
  const firstScan = segments.findIndex(({ marker }) => marker === JPEG_MARKER.startOfScan);
  const frame = readFrame(segments.slice(0, firstScan));
  const tables = new Map<number, Uint8Array>();
  const scans: Scan[] = [];
  let restartInterval = 0;
  for (const [i, { marker, data, end }] of segments.entries()) {
    if (marker === JPEG_MARKER.huffmanTables) readHuffmanTables(data, tables);
    if (marker === JPEG_MARKER.restartInterval) restartInterval = data.readUInt16BE();
    declineUnless(marker !== JPEG_MARKER.quantisationTables || i < firstScan);
    if (marker !== JPEG_MARKER.startOfScan) continue;
    scans.push({
      ...readScan(data, frame, tables),
      restartInterval,
      data: file.subarray(end, segments.at(i + 1)?.end),
    });
  }
  declineUnless(scans.length <= MOST_SCANS);
  checkProgression(scans, frame.components.length);
  return { ...frame, scans };
}

/** Gives undefined if our decoder does not take this kind of file, or if anything in it is irregular. */
export const readCoding = (file: Uint8Array, segments: readonly JpegSegment[]): Coding | undefined =>
  attempt(() => readCodingOrDecline(file, segments));

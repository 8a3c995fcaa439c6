import { attempt } from '../../base/attempt.ts';
import { damaged, unsupported } from '../../base/errors.ts';
import { createRaster, maxSample, type Raster } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { allJpegSegments, JPEG_MARKER, type JpegSegment } from '../../containers/jpeg-segments.ts';
import type { Header } from '../reader.ts';
import { readHuffmanTables } from './decode/coding.ts';

// T.81, annex H. sharp reads it only at 8 bits, and scanners and medical devices mostly write more.

const LONGEST_CODE = 16;

/** For any 16 bits, the table has the symbol that they start with in the low byte, and its code's length above that. */
function lookUpTable(table: Uint8Array | undefined): Uint16Array {
  if (!table) throw damaged('JPEG', 'a Huffman table is missing');
  const entries = new Uint16Array(1 << LONGEST_CODE);
  for (let length = 1, at = 0, symbol = LONGEST_CODE; length <= LONGEST_CODE; length++) {
    for (let left = table[length - 1]; left > 0; left--, at += entries.length >> length)
      entries.fill((length << 8) | table[symbol++], at, at + (entries.length >> length));
  }
  return entries;
}

class DifferenceReader {
  readonly #data: Buffer;
  #at: number;
  #bits = 0;
  #count = 0;
  /** The number of held bits that are padding, added after a marker or the end of the file. */
  #spare = 0;

  constructor(data: Buffer, at: number) {
    this.#data = data;
    this.#at = at;
  }

  #peek(): number {
    for (const data = this.#data; this.#count < LONGEST_CODE; this.#count += 8) {
      const byte = data[this.#at];
      const isCoded = byte < 0xff || data[this.#at + 1] === 0;
      this.#bits = (this.#bits << 8) | (isCoded ? byte : 0);
      if (isCoded) this.#at += byte === 0xff ? 2 : 1;
      else this.#spare += 8;
    }
    return (this.#bits >>> (this.#count - LONGEST_CODE)) & 0xffff;
  }

  #drop(count: number): void {
    this.#count -= count;
    if (this.#count < this.#spare) throw damaged('JPEG', 'it is cut short');
  }

  next(table: Uint16Array): number {
    const entry = table[this.#peek()];
    const size = entry & 255;
    if (entry === 0 || size > 16) throw damaged('JPEG', 'its coded data is corrupt');
    this.#drop(entry >> 8);
    if (size === 0 || size === 16) return size << 11;
    const value = this.#peek() >> (LONGEST_CODE - size);
    this.#drop(size);
    return value >> (size - 1) ? value : value + 1 - (1 << size);
  }

  restart(): void {
    while (this.#data[this.#at] === 0xff) this.#at++;
    if (this.#data[this.#at++] >> 3 !== JPEG_MARKER.firstRestart >> 3)
      throw damaged('JPEG', 'a restart marker is missing');
    this.#count = 0;
    this.#spare = 0;
  }
}

/** Table H.1, from the samples to the left, above, and above to the left. */
const PREDICTORS: readonly ((a: number, b: number, c: number) => number)[] = [
  (a) => a,
  (_, b) => b,
  (_, __, c) => c,
  (a, b, c) => a + b - c,
  (a, b, c) => a + ((b - c) >> 1),
  (a, b, c) => b + ((a - c) >> 1),
  (a, b) => (a + b) >> 1,
];

interface Coding {
  readonly precision: number;
  readonly ids: readonly number[];
  readonly tables: Map<number, Uint8Array>;
  restartInterval: number;
}

/** Gives the channels that it has filled. */
function decodeScan(
  file: Buffer,
  scan: JpegSegment,
  coding: Coding,
  { data, width, height, channels }: Raster,
): number[] {
  const fields = new ByteReader(scan.data, 'JPEG');
  const named = Array.from({ length: fields.u8() }, () => [
    coding.ids.indexOf(fields.u8()),
    fields.u8() >> 4,
  ]);
  const [predict, shift] = [PREDICTORS[fields.u8() - 1], fields.skip(1).u8() & 15];
  const rowsPerRestart = coding.restartInterval / width || height;
  const isSound =
    named.length <= channels && named.every(([channel]) => channel >= 0) && shift < coding.precision;
  if (!predict || !isSound || !Number.isInteger(rowsPerRestart))
    throw damaged('JPEG', 'the header of a scan is wrong');
  const parts = named.map(([channel, table]) => ({ channel, table: lookUpTable(coding.tables.get(table)) }));
  const reader = new DifferenceReader(file, scan.end);
  const [pitch, middle] = [width * channels, 1 << (coding.precision - shift - 1)];
  for (let y = 0; y < height; y++) {
    const isFirst = y % rowsPerRestart === 0;
    if (isFirst && y > 0) reader.restart();
    for (let x = 0; x < width; x++) {
      for (const { channel, table } of parts) {
        const at = y * pitch + x * channels + channel;
        let guess = isFirst ? middle : data[at - pitch];
        if (x > 0)
          guess = isFirst
            ? data[at - channels]
            : predict(data[at - channels], guess, data[at - pitch - channels]);
        data[at] = guess + reader.next(table);
      }
    }
  }
  const white = maxSample(data);
  const gain = (maxSample(data) * 2 ** shift) / (2 ** coding.precision - 1);
  for (const { channel } of parts)
    for (let at = channel; at < data.length; at += channels)
      data[at] = Math.min(white, data[at] * gain + 0.5);
  return parts.map(({ channel }) => channel);
}

/** Three components are RGB: a change of colour space would not be lossless. */
export function decodeLossless(file: Buffer, frame: JpegSegment, header: Header): Raster {
  const fields = new ByteReader(frame.data, 'JPEG').skip(6);
  const components = Array.from({ length: header.channels }, () => fields.bytes(3));
  if (components.length > 1 && components.some(([, factors]) => factors !== 0x11))
    throw unsupported('JPEG', 'lossless coding of subsampled colour');
  // FFmpeg and Pegasus store differences between colours in 9 bits, and do not say so.
  if (components.length > 1 && frame.data[0] === 9)
    throw unsupported('JPEG', 'lossless coding with a private colour transform');
  // No sample takes less than a bit.
  if (8 * file.length < header.width * header.height * header.channels)
    throw damaged('JPEG', 'it is cut short');
  const coding: Coding = {
    precision: frame.data[0],
    ids: components.map(([id]) => id),
    tables: new Map(),
    restartInterval: 0,
  };
  const raster = createRaster(header, header.channels, header.sampleType);
  const filled = new Set<number>();
  for (const segment of allJpegSegments(file)) {
    const { marker, data } = segment;
    if (marker === JPEG_MARKER.huffmanTables) attempt(() => readHuffmanTables(data, coding.tables));
    if (marker === JPEG_MARKER.restartInterval) coding.restartInterval = new ByteReader(data, 'JPEG').u16();
    if (marker !== JPEG_MARKER.startOfScan) continue;
    for (const channel of decodeScan(file, segment, coding, raster)) filled.add(channel);
    if (filled.size === header.channels) return raster;
  }
  throw damaged('JPEG', 'it is cut short');
}

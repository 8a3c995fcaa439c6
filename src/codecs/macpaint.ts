import { attempt } from '../base/attempt.ts';
import type { Colour, Raster } from '../base/raster.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import { ByteWriter } from '../bytes/byte-writer.ts';
import { withoutMacBinary } from '../containers/macbinary.ts';
import { SCREEN_DENSITY } from '../metadata/density.ts';
import { luma } from '../operations/convert.ts';
import { packIndices } from '../packing/pack-pixels.ts';
import { packBits, unpackBits } from '../packing/packbits.ts';
import { indexedPixels, rowOf, unpackRows, WHITE_THEN_BLACK } from '../packing/pixel-formats.ts';
import { defineCodec } from './codec.ts';
import type { SourceImage } from './reader.ts';
import { stillHeader } from './shared/still.ts';

const FORMAT = 'MacPaint';
const FINDER_TYPE = 'PNTG';
const PAGE = { width: 576, height: 720 };
const ROW_SIZE = PAGE.width / 8;

/** A version number, then the painter's patterns, which the picture does not need. */
const HEADER_SIZE = 512;
const LATEST_VERSION = 3;

/** In random data, this many rows in succession end exactly at the page's edge less than once in a million times. */
const TELLING_ROWS = 6;

function unpacked(runs: ByteReader, rows: number): Uint8Array {
  const bits = new Uint8Array(rows * ROW_SIZE);
  unpackBits(runs, bits);
  return bits;
}

/** Zeros unpack to rows of any length, at two bytes for each one, and so prove nothing. */
function startsWithWholeRows(data: Buffer): boolean {
  const runs = new ByteReader(data, FORMAT);
  for (let row = 0; row < TELLING_ROWS; row++) {
    const start = runs.position;
    if (!attempt(() => unpacked(runs, 1)) || runs.position - start >= 2 * ROW_SIZE) return false;
  }
  return true;
}

/** MacPaint packs each row by itself. A few other programs pack the page as a whole, and then nothing follows. */
function looksLikeMacPaint(bytes: Buffer): boolean {
  if (withoutMacBinary(bytes, FINDER_TYPE) !== bytes) return true;
  if (bytes.length < HEADER_SIZE || bytes.readUInt32BE(0) > LATEST_VERSION) return false;
  const data = bytes.subarray(HEADER_SIZE);
  if (startsWithWholeRows(data)) return true;
  const runs = new ByteReader(data, FORMAT);
  return data[0] > 0 && attempt(() => unpacked(runs, PAGE.height)) !== undefined && runs.remaining === 0;
}

async function open(bytes: Buffer): Promise<SourceImage> {
  return {
    header: stillHeader({ ...PAGE, channels: 1, bitsPerPixel: 1, density: SCREEN_DENSITY }),
    metadata: () => ({}),
    async decode() {
      const runs = new ByteReader(withoutMacBinary(bytes, FINDER_TYPE), FORMAT).skip(HEADER_SIZE);
      const rows = new ByteReader(unpacked(runs, PAGE.height), FORMAT);
      return unpackRows(PAGE, indexedPixels(1, WHITE_THEN_BLACK), () => rows.bytes(ROW_SIZE));
    },
  };
}

/** Two colours whose greys are closer than this are one tone, and both go to black or both to white. */
const LEAST_CONTRAST = 32;

/** 1 for each palette entry that becomes black. */
function inkOf(palette: readonly Colour[]): number[] {
  const greys = palette.map(([red, green, blue]) => luma(red, green, blue));
  const [darkest, lightest] = [Math.min(...greys), Math.max(...greys)];
  const threshold = lightest - darkest < LEAST_CONTRAST ? 128 : (darkest + lightest) / 2;
  return greys.map((grey) => Number(grey < threshold));
}

/** The picture sits at the top left of a white page. Version 0 stands for the default patterns. */
function write(raster: Raster): Uint8Array {
  const ink = inkOf(raster.palette ?? WHITE_THEN_BLACK);
  const file = new ByteWriter().zeros(HEADER_SIZE);
  for (let y = 0; y < PAGE.height; y++) {
    const bits = new Uint8Array(ROW_SIZE);
    if (y < raster.height)
      packIndices(
        rowOf(raster, y).map((index) => ink[index]),
        1,
        bits,
      );
    file.bytes(packBits(bits));
  }
  return file.written;
}

export const macpaint = defineCodec({
  name: 'pntg',
  title: FORMAT,
  mediaType: 'image/x-macpaint',
  extensions: ['pntg', 'mac', 'pnt'],
  aliases: ['macpaint'],
  reader: { recognises: looksLikeMacPaint, guesses: true, open },
  writer: {
    bits: { 1: 'index1' },
    maxSize: PAGE,
    fixedSize: true,
    encode: async (raster) => write(raster),
  },
});

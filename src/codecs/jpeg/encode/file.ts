import type { Raster } from '../../../base/raster.ts';
import { uint16s } from '../../../bytes/big-endian.ts';
import {
  END_OF_IMAGE,
  JPEG_MARKER,
  START_OF_IMAGE,
  writeJpegSegment,
} from '../../../containers/jpeg-segments.ts';
import type { PlanesInput } from '../../writer.ts';
import { type JpegArena, OVERRUN, openArena } from '../loops.ts';
import { ZIGZAG } from '../zigzag.ts';
import { type HuffmanTable, optimalTable } from './huffman.ts';
import type { Quantiser } from './quantisers.ts';
import type { Scan } from './tokeniser.ts';
import { SYMBOLS_PER_TABLE, tableOf, tokeniseScan } from './tokeniser.ts';

const TABLES = 4;

/** A symbol with no size of its own ends a run of blocks, whose length it gives in bits. 0xf0 only skips zeros. */
const valueBitsOf = (symbol: number): number => symbol & 15 || (symbol >> 4) % 15;

/**
 * Gives two numbers for each symbol, as `writeTokens` takes them: its code, shifted to leave room for the value's bits,
 * and the length of both together.
 */
function codesOf(tables: ReadonlyMap<number, HuffmanTable>): Uint32Array {
  const codes = new Uint32Array(2 * SYMBOLS_PER_TABLE * TABLES);
  for (const [table, { counts, symbols }] of tables) {
    for (let length = 1, code = 0, i = 0; length <= counts.length; length++, code *= 2) {
      for (const end = i + counts[length - 1]; i < end; i++, code++) {
        const at = 2 * (table * SYMBOLS_PER_TABLE + symbols[i]);
        const size = valueBitsOf(symbols[i]);
        codes[at] = code << size;
        codes[at + 1] = length + size;
      }
    }
  }
  return codes;
}

function writeScan(
  arena: JpegArena,
  pieces: readonly Uint8Array[],
  tables: ReadonlyMap<number, HuffmanTable>,
): Uint8Array[] {
  // A token's code is shorter than the token, and stuffing at most doubles it.
  const room = pieces.reduce((most, { length }) => Math.max(most, length), 0) + OVERRUN;
  const [codes, state] = [arena.store(codesOf(tables)), arena.allocate(8)];
  const tokens = arena.allocate(room);
  const backwards = arena.allocate(room) + room;
  const stuffed = arena.allocate(2 * room);
  const { bytes, integers, loops } = arena;
  const parts = pieces.map((piece) => {
    bytes.set(piece, tokens);
    const low = loops.writeTokens(tokens, tokens + piece.length, codes, state, backwards);
    return bytes.slice(stuffed, loops.stuff(backwards, low, stuffed));
  });
  const [pending, count] = integers.subarray(state / 4, state / 4 + 2);
  // The last byte is filled with ones.
  const last = ((pending << (8 - count)) | (0xff >> count)) & 0xff;
  return count === 0 ? parts : [...parts, last === 0xff ? Uint8Array.of(last, 0) : Uint8Array.of(last)];
}

const segment = (marker: number, ...fields: number[][]) =>
  writeJpegSegment(marker, ...fields.map((bytes) => Buffer.from(bytes)));

const LAST_COARSE_PLACE = 2;

/** A progressive file has the blocks' means, then luma's lowest frequencies, then the chroma, and then the rest. */
function scansOf(components: readonly number[], progressive: boolean): Scan[] {
  if (!progressive) return [{ components, first: 0, last: 63 }];
  return [
    { components, first: 0, last: 0 },
    { components: [0], first: 1, last: LAST_COARSE_PLACE },
    ...components.slice(1).map((component) => ({ components: [component], first: 1, last: 63 })),
    { components: [0], first: LAST_COARSE_PLACE + 1, last: 63 },
  ];
}

/** A scan with its header and the Huffman tables that suit it best. */
function encodeScan(
  planes: readonly Raster[],
  step: number,
  quantisers: readonly Quantiser[],
  scan: Scan,
): Uint8Array[] {
  const arena = openArena();
  const { pieces, occurrences } = tokeniseScan(arena, planes, step, quantisers, scan);
  const tables = new Map<number, HuffmanTable>();
  for (let table = 0; table < TABLES; table++) {
    const own = occurrences.subarray(table * SYMBOLS_PER_TABLE, (table + 1) * SYMBOLS_PER_TABLE);
    if (own.some(Boolean)) tables.set(table, optimalTable(own));
  }
  const { components, first, last } = scan;
  return [
    segment(
      JPEG_MARKER.huffmanTables,
      ...[...tables].map(([i, { counts, symbols }]) => [16 * (i % 2) + (i >> 1), ...counts, ...symbols]),
    ),
    segment(
      JPEG_MARKER.startOfScan,
      [components.length],
      ...components.map((i) => [i + 1, 0x11 * tableOf(i)]),
      [first, last, 0],
    ),
    ...writeScan(arena, pieces, tables),
  ];
}

/** A file with optimised Huffman tables and no metadata. `both` has the quantisers of luma and of chroma. */
export function encodePlanes(
  { planes, subsampling }: PlanesInput,
  both: readonly Quantiser[],
  progressive = false,
): Buffer {
  const [{ width, height }] = planes;
  const components = [...planes.keys()];
  const step = subsampling === '4:2:0' && planes.length > 1 ? 2 : 1;
  const quantisers = both.slice(0, planes.length);
  return Buffer.concat([
    START_OF_IMAGE,
    segment(
      JPEG_MARKER.quantisationTables,
      ...quantisers.map(({ steps }, i) => [i, ...ZIGZAG.map(({ u, v }) => steps[8 * v + u])]),
    ),
    segment(
      progressive ? JPEG_MARKER.progressiveFrame : JPEG_MARKER.baselineFrame,
      [8, ...uint16s(height, width), components.length],
      ...components.map((i) => [i + 1, 0x11 * (i === 0 ? step : 1), tableOf(i)]),
    ),
    ...scansOf(components, progressive).flatMap((scan) => encodeScan(planes, step, quantisers, scan)),
    END_OF_IMAGE,
  ]);
}

import type { Raster } from '../../../base/raster.ts';
import { uint16s } from '../../../bytes/big-endian.ts';
import {
  END_OF_IMAGE,
  JPEG_MARKER,
  START_OF_IMAGE,
  writeJpegSegment,
} from '../../../containers/jpeg-segments.ts';
import { type JpegArena, OVERRUN, openArena } from '../loops.ts';
import { ZIGZAG } from '../zigzag.ts';
import { type HuffmanTable, optimalTable } from './huffman.ts';
import { quantisersFor } from './quantisers.ts';
import { SYMBOLS_PER_TABLE, Tokeniser } from './tokeniser.ts';

/**
 * Gives two numbers for each symbol, as `writeTokens` takes them: its code, shifted to leave room for the value's bits,
 * and the length of both together.
 */
function codesOf(tables: readonly HuffmanTable[]): Uint32Array {
  const codes = new Uint32Array(2 * SYMBOLS_PER_TABLE * tables.length);
  for (const [table, { counts, symbols }] of tables.entries()) {
    for (let length = 1, code = 0, i = 0; length <= counts.length; length++, code *= 2) {
      for (const end = i + counts[length - 1]; i < end; i++, code++) {
        const at = 2 * (table * SYMBOLS_PER_TABLE + symbols[i]);
        const size = symbols[i] & 15;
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
  tables: readonly HuffmanTable[],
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

/**
 * A baseline file with optimised Huffman tables and no metadata. `source` is a grey or RGB raster, or Y, Cb and Cr
 * planes whose chroma is already halved where `halvesChroma` says so.
 */
export function encodeBaseline(source: readonly Raster[], quality: number, halvesChroma: boolean): Buffer {
  const [{ width, height, channels }] = source;
  const components = channels * source.length === 1 ? [0] : [0, 1, 2];
  const step = halvesChroma && components.length > 1 ? 2 : 1;
  const quantisers = quantisersFor(quality).slice(0, components.length);
  const arena = openArena();
  const { pieces, occurrences } = new Tokeniser(arena, source, step, quantisers).run();
  const tables = Array.from({ length: 2 * quantisers.length }, (_, table) =>
    optimalTable(occurrences.subarray(table * SYMBOLS_PER_TABLE, (table + 1) * SYMBOLS_PER_TABLE)),
  );
  const segment = (marker: number, ...fields: number[][]) =>
    writeJpegSegment(marker, ...fields.map((bytes) => Buffer.from(bytes)));
  const tableOf = (component: number) => Math.min(1, component);
  return Buffer.concat([
    START_OF_IMAGE,
    ...quantisers.map((table, i) =>
      segment(
        JPEG_MARKER.quantisationTables,
        [i],
        ZIGZAG.map(({ u, v }) => table[8 * v + u]),
      ),
    ),
    segment(
      JPEG_MARKER.baselineFrame,
      [8, ...uint16s(height, width), components.length],
      ...components.map((i) => [i + 1, 0x11 * (i === 0 ? step : 1), tableOf(i)]),
    ),
    ...tables.map(({ counts, symbols }, i) =>
      segment(JPEG_MARKER.huffmanTables, [16 * (i % 2) + (i >> 1), ...counts, ...symbols]),
    ),
    segment(
      JPEG_MARKER.startOfScan,
      [components.length],
      ...components.map((i) => [i + 1, 0x11 * tableOf(i)]),
      [0, 63, 0],
    ),
    ...writeScan(arena, pieces, tables),
    END_OF_IMAGE,
  ]);
}

import type { Raster } from '../../../base/raster.ts';
import type { Address } from '../../../base/wasm.ts';
import { BLOCK } from '../../../resample/planes/image.ts';
import { type JpegArena, OVERRUN } from '../loops.ts';
import type { Quantiser } from './quantisers.ts';

/** Tables are numbered DC and AC of luma, then of chroma. */
export const SYMBOLS_PER_TABLE = 256;

export const TOKEN_BYTES = 4;

/** Tokens leave WebAssembly's memory in pieces of about this size, so that a large picture does not swell it. */
const PIECE_BYTES = 64 * 1024;

/** Makes a quotient that lies exactly half way round away from zero, as in libjpeg. It changes no other. */
const TIE_BREAK = 1 + 2 ** -20;

export interface Tokens {
  readonly pieces: readonly Uint8Array[];
  /** How often each symbol occurs. */
  readonly occurrences: Uint32Array;
}

/** The components that a scan codes, and the first and last of their places in zigzag order. */
export interface Scan {
  readonly components: readonly number[];
  readonly first: number;
  readonly last: number;
}

/** One component, with room for a band of its samples that is padded to whole MCUs. */
interface Part {
  readonly plane: Raster;
  /** Its blocks along each side of an MCU. */
  readonly blocks: number;
  readonly pitch: number;
  readonly band: Address;
  readonly record: Address;
}

export const tableOf = (component: number): number => Math.min(1, component);

function recordOf(component: number, pitch: number, { steps, thresholds }: Quantiser): Int32Array {
  const record = new Int32Array(4 + 2 * BLOCK * BLOCK);
  const table = tableOf(component);
  record.set([pitch, 0, 2 * table * SYMBOLS_PER_TABLE, (2 * table + 1) * SYMBOLS_PER_TABLE]);
  const floats = new Float32Array(record.buffer, 16);
  for (let k = 0; k < BLOCK * BLOCK; k++) {
    const place = BLOCK * (k % BLOCK) + (k >> 3);
    floats[k] = TIE_BREAK / (8 * steps[place]);
    floats[BLOCK * BLOCK + k] = thresholds?.[place] ?? 0;
  }
  return record;
}

function listBlocks(
  { integers }: JpegArena,
  parts: readonly Part[],
  mcusAcross: number,
  row: number,
  list: Address,
): void {
  let at = list / 4;
  for (let mcu = 0; mcu < mcusAcross; mcu++) {
    for (const { plane, blocks, pitch, band, record } of parts) {
      for (let y = 0; y < blocks * BLOCK; y += BLOCK) {
        for (let x = mcu * blocks * BLOCK; x < (mcu + 1) * blocks * BLOCK; x += BLOCK) {
          integers[at++] =
            x < plane.width && row * blocks * BLOCK + y < plane.height ? band + y * pitch + x : 0;
          integers[at++] = record;
        }
      }
    }
  }
}

function loadBand(
  { bytes, loops }: JpegArena,
  { plane, blocks, pitch, band }: Part,
  row: number,
  staging: Address,
): void {
  const { data, width, height } = plane;
  const top = row * blocks * BLOCK;
  const rows = Math.min(blocks * BLOCK, height - top);
  bytes.set(data.subarray(top * width, (top + rows) * width), staging);
  loops.padRows(staging, width, rows, 1, band, pitch, blocks * BLOCK);
}

/** Turns planes into the symbols of one scan, a row of MCUs at a time. `step` is the pixels along a chroma sample's side. */
export function tokeniseScan(
  arena: JpegArena,
  planes: readonly Raster[],
  step: number,
  quantisers: readonly Quantiser[],
  { components, first, last }: Scan,
): Tokens {
  // A scan of one component has an MCU of one block.
  const leadBlocks = components.length > 1 ? step : 1;
  const lead = planes[components[0]];
  const mcusAcross = Math.ceil(lead.width / (BLOCK * leadBlocks));
  const mcusDown = Math.ceil(lead.height / (BLOCK * leadBlocks));
  const parts = components.map((component, i): Part => {
    const blocks = i === 0 ? leadBlocks : 1;
    const pitch = mcusAcross * blocks * BLOCK;
    const record = arena.store(recordOf(component, pitch, quantisers[tableOf(component)]));
    return {
      plane: planes[component],
      blocks,
      pitch,
      record,
      band: arena.allocate(pitch * blocks * BLOCK + OVERRUN),
    };
  });
  const blocks = mcusAcross * parts.reduce((sum, part) => sum + part.blocks ** 2, 0);
  const staging = arena.allocate(parts[0].pitch * leadBlocks * BLOCK + OVERRUN);
  const list = arena.allocate(8 * blocks);
  const counts = arena.allocate(4 * 4 * SYMBOLS_PER_TABLE);
  const tokens = arena.allocate(PIECE_BYTES + (blocks * BLOCK * BLOCK + 1) * TOKEN_BYTES);
  const pieces: Uint8Array[] = [];
  for (let row = 0, end = tokens; row < mcusDown; row++) {
    const isLast = row === mcusDown - 1;
    if (row === 0 || isLast) listBlocks(arena, parts, mcusAcross, row, list);
    for (const part of parts) loadBand(arena, part, row, staging);
    end = arena.loops.tokenise(list, list + 8 * blocks, first, last, counts, end);
    if (isLast)
      end = arena.loops.finishTokens((2 * tableOf(components[0]) + 1) * SYMBOLS_PER_TABLE, counts, end);
    else if (end - tokens < PIECE_BYTES) continue;
    pieces.push(arena.bytes.slice(tokens, end));
    end = tokens;
  }
  return { pieces, occurrences: new Uint32Array(arena.bytes.buffer, counts, 4 * SYMBOLS_PER_TABLE).slice() };
}

import type { Address } from '../../../base/wasm.ts';
import { BLOCK } from '../../../resample/planes/image.ts';
import { declineUnless } from '../../shared/declined.ts';
import { type JpegArena, type JpegLoops, PLACES, SCAN, TABLE_KIND } from '../loops.ts';
import { ZIGZAG } from '../zigzag.ts';
import type { Coding, Scan } from './coding.ts';
import { Window } from './window.ts';

/** Which of a component's coefficients are wanted, and where in a band they go. */
export interface Placement {
  /** How many of the lowest frequencies are wanted, for each column and each row of blocks. */
  readonly keptColumns: Uint8Array;
  readonly keptRows: Uint8Array;
  /** The address of the band's memory. */
  readonly start: Address;
  /**
   * A coefficient's byte offset in the band is the sum of its column's, its row's and its place's. The lists of columns
   * and rows have one more entry, which marks their end.
   */
  readonly columnOffsets: Int32Array;
  /** This list covers all bands. Within a band, offsets count from that of its first row. */
  readonly rowOffsets: Int32Array;
  /** For each place in zigzag order. */
  readonly placeOffsets: readonly number[];
}

/** What the scans of one picture share. */
export interface Shared {
  readonly arena: JpegArena;
  readonly coding: Coding;
  readonly placements: readonly Placement[];
  readonly staging: Address;
  /** Takes the coefficients of blocks that are not wanted. */
  readonly discard: Address;
  /** For each component of a progressive picture, the set of non-zero places in each block of the band. */
  readonly histories: readonly Address[];
}

export const HISTORY_BYTES = 8;

const BLOCK_FIELDS = 4;
const NO_RESTART = 2 ** 31 - 1;

function loopFor(loops: JpegLoops, { first, last, refines }: Scan): JpegLoops['decodeSequential'] {
  if (first > 0) return refines ? loops.decodeAcRefinement : loops.decodeAcFirst;
  if (last > 0) return loops.decodeSequential;
  return refines ? loops.decodeDcRefinement : loops.decodeDcFirst;
}

function buildTable(arena: JpegArena, table: Uint8Array, kind: number): Address {
  const { loops } = arena;
  const source = arena.store(table);
  const skipBytes = kind === TABLE_KIND.ac ? loops.SKIP_TABLE_BYTES.value : 0;
  const address = arena.allocate(skipBytes + loops.symbolTableBytes(source)) + skipBytes;
  loops.buildSymbolTable(source, kind, address);
  if (skipBytes) loops.buildSkipTable(source, address);
  return address;
}

/** Decodes one scan, a band at a time. A band is a row of MCUs. */
export class ScanDecoder {
  readonly #shared: Shared;
  readonly #scan: Scan;
  readonly #loop: JpegLoops['decodeSequential'];
  readonly #window: Window;
  readonly #state: Address;
  readonly #list: Address;
  /** Each part's blocks in an MCU, and its tables. A lone component's MCU is one block. */
  readonly #parts: readonly { component: number; across: number; down: number; dc: Address; ac: Address }[];
  readonly #mcuBlocks: number;
  readonly #mcusAcross: number;
  readonly #places = new Map<number, Address>();
  #listEnd = 0;

  constructor(shared: Shared, scan: Scan) {
    const { arena, coding } = shared;
    const tables = new Map<Uint8Array | undefined, Address>([[undefined, 0]]);
    const tableFor = (table: Uint8Array | undefined, kind: number): Address => {
      if (table && !tables.has(table)) tables.set(table, buildTable(arena, table, kind));
      return tables.get(table) as Address;
    };
    const isLone = scan.parts.length === 1;
    this.#parts = scan.parts.map(({ component, dcTable, acTable }) => ({
      component,
      across: isLone ? 1 : coding.components[component].across,
      down: isLone ? 1 : coding.components[component].down,
      dc: tableFor(dcTable, TABLE_KIND.dc),
      ac: tableFor(acTable, coding.progressive ? TABLE_KIND.progressiveAc : TABLE_KIND.ac),
    }));
    const [first] = this.#parts;
    const { width, down } = coding.components[first.component];
    const mcuBlocks = this.#parts.reduce((sum, part) => sum + part.across * part.down, 0);
    this.#mcusAcross = Math.ceil(width / (BLOCK * first.across));
    this.#mcuBlocks = mcuBlocks;
    this.#shared = shared;
    this.#scan = scan;
    this.#loop = loopFor(arena.loops, scan);
    this.#window = new Window(arena, scan.data, shared.staging);
    this.#list = arena.allocate(4 * BLOCK_FIELDS * this.#mcusAcross * mcuBlocks * (isLone ? down : 1));

    const state = new Int32Array(SCAN.fields);
    state[SCAN.untilRestart] = state[SCAN.restartInterval] = scan.restartInterval * mcuBlocks || NO_RESTART;
    state[SCAN.bandFirst] = scan.first;
    state[SCAN.bandLast] = scan.last;
    this.#state = arena.store(state);
  }

  /** Lists the blocks of this band. The list is reused for later bands that want the same frequencies. */
  listBlocks(band: number): void {
    const { coding, placements } = this.#shared;
    const isLone = this.#parts.length === 1;
    let at = this.#list / 4;
    for (const [part, { component, across }] of this.#parts.entries()) {
      const { down } = coding.components[component];
      // An interleaved scan fills out its MCUs with blocks that are not in the picture.
      const rows = isLone ? Math.min(down, placements[component].keptRows.length - band * down) : down;
      for (let row = 0; row < rows; row++) {
        this.#listRow(part, band * down, row, at);
        at += BLOCK_FIELDS * (isLone ? this.#mcusAcross : across);
      }
    }
    this.#listEnd = isLone ? 4 * at : this.#list + 4 * BLOCK_FIELDS * this.#mcuBlocks * this.#mcusAcross;
  }

  decodeBand(): void {
    const { integers } = this.#shared.arena;
    const window = this.#window;
    const state = this.#state / 4;
    for (let block = this.#list; block < this.#listEnd; ) {
      while (window.position < window.limit && !window.hasEnded) window.fill();
      integers[state + SCAN.position] = window.position;
      integers[state + SCAN.limit] = window.limit;
      block = this.#loop(this.#state, block, this.#listEnd);
      window.position = integers[state + SCAN.position];
      declineUnless(
        integers[state + SCAN.faults] === 0 && !(window.hasEnded && window.position < window.limit),
      );
    }
  }

  #listRow(part: number, firstRow: number, rowInBand: number, start: number): void {
    const { arena, placements, histories, discard } = this.#shared;
    const { component, across, dc, ac } = this.#parts[part];
    const { keptColumns, keptRows, columnOffsets, rowOffsets } = placements[component];
    const rows = keptRows.at(firstRow + rowInBand) ?? 0;
    const target =
      rows && placements[component].start + rowOffsets[firstRow + rowInBand] - rowOffsets[firstRow];
    const history = histories[component] + HISTORY_BYTES * rowInBand * keptColumns.length;
    for (let column = 0, listed = -1, places = 0; column < across * this.#mcusAcross; column++) {
      const columns = rows > 0 && column < keptColumns.length ? keptColumns[column] : 0;
      if (columns !== listed) places = this.#placesFor(part, columns, rows);
      listed = columns;
      const at = start + BLOCK_FIELDS * (((column / across) | 0) * this.#mcuBlocks + (column % across));
      const { integers } = arena;
      integers[at] = columns ? target + columnOffsets[column] : discard;
      integers[at + 1] = places;
      integers[at + 2] = ac;
      integers[at + 3] = dc || history + HISTORY_BYTES * column;
    }
  }

  #placesFor(part: number, columns: number, rows: number): Address {
    const key = (part << 8) | (columns << 4) | rows;
    const known = this.#places.get(key);
    if (known) return known;
    const { arena, coding, placements } = this.#shared;
    const { component } = this.#parts[part];
    const address = arena.allocate(8 * (1 + PLACES));
    const places = arena.integers.subarray(address / 4);
    places[1] = this.#state + 4 * (SCAN.predictors + part);
    for (let k = this.#scan.first; k <= this.#scan.last; k++) {
      const { u, v } = ZIGZAG[k];
      if (u >= columns || v >= rows) continue;
      places[0] = k;
      places[2 + 2 * k] = placements[component].placeOffsets[k];
      places[3 + 2 * k] = coding.components[component].quantisers[k] << this.#scan.lowBit;
    }
    this.#places.set(key, address);
    return address;
  }
}

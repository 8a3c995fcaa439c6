import type { Address } from '../../../base/wasm.ts';
import { BLOCK } from '../../../resample/planes/image.ts';
import { type JpegArena, OVERRUN } from '../loops.ts';
import type { Coding } from './coding.ts';
import { HISTORY_BYTES, type Placement, ScanDecoder } from './scan-decoder.ts';
import { WINDOW_BYTES } from './window.ts';

export const bandHeightOf = ({ components: [luma] }: Coding): number => BLOCK * luma.down;

function bytesIn({ rowOffsets }: Pick<Placement, 'rowOffsets'>, firstRow: number, rows: number): number {
  return rowOffsets[Math.min(firstRow + rows, rowOffsets.length - 1)] - rowOffsets[firstRow];
}

/**
 * Decodes a picture's coefficients a band at a time. The scans advance side by side, so even a progressive picture is
 * never held whole. It throws `DecoderDeclined` at the first sign of damage.
 */
export class BandDecoder {
  /** The number of the latest band. */
  band = -1;
  readonly #placements: readonly Placement[];
  readonly #arena: JpegArena;
  readonly #coding: Coding;
  readonly #scans: readonly ScanDecoder[];
  readonly #histories: readonly [from: Address, to: Address];

  constructor(arena: JpegArena, coding: Coding, wanted: readonly Omit<Placement, 'start'>[]) {
    const { components, progressive } = coding;
    const placements = wanted.map(({ keptColumns, keptRows, columnOffsets, rowOffsets, placeOffsets }, i) => {
      const { down } = components[i];
      let most = 0;
      for (let row = 0; row < keptRows.length; row += down)
        most = Math.max(most, bytesIn(wanted[i], row, down));
      return { keptColumns, keptRows, columnOffsets, rowOffsets, placeOffsets, start: arena.allocate(most) };
    });
    const histories = components.map(({ down }, i) =>
      arena.allocate(progressive ? HISTORY_BYTES * wanted[i].keptColumns.length * down : 0),
    );
    const staging = arena.allocate(WINDOW_BYTES + OVERRUN);
    const shared = { arena, coding, placements, histories, staging, discard: arena.allocate(2) };
    this.#placements = placements;
    this.#arena = arena;
    this.#coding = coding;
    this.#histories = [histories[0], staging];
    // AC scans write their unwanted coefficients over the DC coefficient, so the DC scans go last.
    this.#scans = coding.scans
      .toSorted((a, b) => Math.sign(b.first) - Math.sign(a.first))
      .map((scan) => new ScanDecoder(shared, scan));
  }

  /** Gives each component's area, which lasts until the next call. */
  next(): Uint8Array[] {
    const band = ++this.band;
    const { components, height, progressive } = this.#coding;
    if (band * components[0].down * BLOCK >= height) throw new Error('A band was asked for after the last.');
    if (!this.#isLikeTheLast(band)) for (const scan of this.#scans) scan.listBlocks(band);
    const { bytes } = this.#arena;
    const areas: Uint8Array[] = [];
    for (let i = 0; i < components.length; i++) {
      const { start } = this.#placements[i];
      const { down } = components[i];
      areas.push(bytes.subarray(start, start + bytesIn(this.#placements[i], band * down, down)).fill(0));
    }
    if (progressive) bytes.fill(0, this.#histories[0], this.#histories[1]);
    for (let i = 0; i < this.#scans.length; i++) this.#scans[i].decodeBand();
    return areas;
  }

  #isLikeTheLast(band: number): boolean {
    for (let i = 0; i < this.#placements.length; i++) {
      const { keptRows } = this.#placements[i];
      const { down } = this.#coding.components[i];
      if (band === 0 || (band + 1) * down > keptRows.length) return false;
      for (let row = band * down; row < (band + 1) * down; row++)
        if (keptRows[row] !== keptRows[row - down]) return false;
    }
    return true;
  }
}

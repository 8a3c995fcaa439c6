import { BLOCK } from '../../../resample/coefficients/image.ts';
import { type JpegArena, OVERRUN } from '../loops.ts';
import type { Coding } from './coding.ts';
import { HISTORY_BYTES, type Placement, ScanDecoder } from './scan-decoder.ts';
import { WINDOW_BYTES } from './window.ts';

export const bandHeightOf = ({ components: [luma] }: Coding): number => BLOCK * luma.down;

/**
 * Each call of the result decodes the next band's coefficients into the placements' areas, and gives its number.
 * The scans advance side by
 * side, so even a progressive picture is never held whole. It throws `DecoderDeclined` at the first sign of damage.
 */
export function bandDecoder(
  arena: JpegArena,
  coding: Coding,
  placements: readonly Placement[],
): () => number {
  const { components, progressive } = coding;
  const historyBytes = (i: number) =>
    progressive ? HISTORY_BYTES * placements[i].keptColumns.length * components[i].down : 0;
  const histories = components.map((_, i) => arena.allocate(historyBytes(i)));
  const shared = {
    arena,
    coding,
    placements,
    histories,
    staging: arena.allocate(WINDOW_BYTES + OVERRUN),
    discard: arena.allocate(2),
  };
  // AC scans spoil the place of DC.
  const scans = coding.scans
    .toSorted((a, b) => Math.sign(b.first) - Math.sign(a.first))
    .map((scan) => new ScanDecoder(shared, scan));

  const isLikeTheLast = (band: number): boolean =>
    band > 0 &&
    components.every(({ down }, i) => {
      const { keptRows } = placements[i];
      for (let row = band * down; row < (band + 1) * down; row++)
        if (keptRows.at(row) !== keptRows[row - down]) return false;
      return true;
    });

  let band = 0;
  return () => {
    if (band * bandHeightOf(coding) >= coding.height) throw new Error('A band was asked for after the last.');
    if (!isLikeTheLast(band)) for (const scan of scans) scan.listBlocks(band);
    for (const [i, { start, bytesIn }] of placements.entries()) {
      arena.bytes.fill(0, start, start + bytesIn(band));
      if (progressive) arena.bytes.fill(0, histories[i], histories[i] + historyBytes(i));
    }
    for (const scan of scans) scan.decodeBand();
    return band++;
  };
}

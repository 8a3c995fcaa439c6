/** Ranks the cells of a Bayer matrix: each finer bit of position decides a coarser pair of bits of rank. */
function bayerRank(x: number, y: number, side: number): number {
  let rank = 0;
  for (let bit = 1; bit < side; bit *= 2) rank = rank * 4 + ((x ^ y) & bit ? 2 : 0) + (y & bit ? 1 : 0);
  return rank;
}

/** A printer's 45° screen: two round dots a tile, which meet as a chessboard. The offsets break ties. */
const dotRank = (x: number, y: number, side: number): number =>
  Math.sin((2 * Math.PI * (x + 0.55)) / side) * Math.sin((2 * Math.PI * (y + 0.52)) / side);

const SCREENS = {
  bayer4: { side: 4, rank: bayerRank },
  bayer8: { side: 8, rank: bayerRank },
  bayer16: { side: 16, rank: bayerRank },
  cluster6: { side: 6, rank: dotRank },
  cluster8: { side: 8, rank: dotRank },
  cluster16: { side: 16, rank: dotRank },
} as const;

export type OrderedDither = keyof typeof SCREENS;
export type Dither = 'none' | 'fs' | OrderedDither;

export const DITHERS: readonly Dither[] = ['none', 'fs', ...(Object.keys(SCREENS) as OrderedDither[])];

/** A square tile of thresholds, evenly spaced between 0 and 1 and touching neither. */
export interface Screen {
  readonly side: number;
  readonly thresholds: Float64Array;
}

export function screenFor(dither: OrderedDither): Screen {
  const { side, rank } = SCREENS[dither];
  const rankOf = (cell: number) => rank(cell % side, Math.floor(cell / side), side);
  const thresholds = new Float64Array(side * side);
  const cells = [...thresholds.keys()].sort((a, b) => rankOf(a) - rankOf(b));
  for (const [place, cell] of cells.entries()) thresholds[cell] = (place + 0.5) / cells.length;
  return { side, thresholds };
}

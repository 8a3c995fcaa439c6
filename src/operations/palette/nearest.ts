import { type Points, squaredDistance } from './points.ts';

/**
 * Finds the nearest of at most 256 points, exactly, by Orchard's method: start from a good guess and try
 * its neighbours, nearest first, until they are too far from it to win. A tie goes to the first entry.
 */
export class NearestFinder {
  readonly #entries: Points;
  /**
   * For each entry, lists all entries from the nearest on. An item is the square of half the distance, rounded down,
   * above 8 bits of index.
   */
  readonly #neighbours: (Int32Array | undefined)[];
  /** The last answer in each cell of a coarse grid over the colours. */
  readonly #guesses = new Uint8Array(1 << 15);

  constructor(entries: Points) {
    this.#entries = entries;
    this.#neighbours = Array.from({ length: entries.length / 4 });
  }

  /** The entry nearest to point `i` of `points`. */
  find(points: Points, i: number): number {
    const at = i * 4;
    const cell = (((points[at] >> 3) << 10) ^ ((points[at + 1] >> 3) << 5) ^ (points[at + 2] >> 3)) & 0x7fff;
    let best = this.#guesses[cell];
    let least = squaredDistance(points, i, this.#entries, best);
    const fromGuess = least;
    const neighbours = this.#neighbours[best] ?? this.#rankNeighbours(best);
    for (let k = 0; k < neighbours.length && neighbours[k] >> 8 <= fromGuess; k++) {
      const entry = neighbours[k] & 255;
      const distance = squaredDistance(points, i, this.#entries, entry);
      if (distance < least || (distance === least && entry < best)) {
        least = distance;
        best = entry;
      }
    }
    this.#guesses[cell] = best;
    return best;
  }

  #rankNeighbours(entry: number): Int32Array {
    const entries = this.#entries;
    const neighbours = new Int32Array(entries.length / 4);
    for (let other = 0; other < neighbours.length; other++) {
      neighbours[other] = ((squaredDistance(entries, entry, entries, other) / 4) << 8) | other;
    }
    this.#neighbours[entry] = neighbours.sort();
    return neighbours;
  }
}

import { type Points, squaredDistance } from './points.ts';

interface Neighbours {
  /** Palette entries, nearest first. */
  readonly order: Uint8Array;
  /** For each, the square of half its distance. */
  readonly reach: Float64Array;
}

/**
 * Finds the nearest of at most 256 points, exactly, by Orchard's method: start from a good guess and try
 * its neighbours, nearest first, until they are too far from it to win. A tie goes to the first entry.
 */
export class NearestFinder {
  readonly #entries: Points;
  readonly #neighbours: (Neighbours | undefined)[];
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
    const { order, reach } = this.#neighbours[best] ?? this.#rankNeighbours(best);
    for (let k = 0; k < order.length && reach[k] <= fromGuess; k++) {
      const entry = order[k];
      const distance = squaredDistance(points, i, this.#entries, entry);
      if (distance < least || (distance === least && entry < best)) {
        least = distance;
        best = entry;
      }
    }
    this.#guesses[cell] = best;
    return best;
  }

  #rankNeighbours(entry: number): Neighbours {
    const entries = this.#entries;
    const reaches = new Float64Array(entries.length / 4).map(
      (_, other) => squaredDistance(entries, entry, entries, other) / 4,
    );
    const order = new Uint8Array(reaches.length)
      .map((_, other) => other)
      .filter((other) => other !== entry)
      .sort((a, b) => reaches[a] - reaches[b]);
    const neighbours = { order, reach: new Float64Array(order.length).map((_, k) => reaches[order[k]]) };
    this.#neighbours[entry] = neighbours;
    return neighbours;
  }
}

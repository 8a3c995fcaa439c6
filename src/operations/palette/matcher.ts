import { wasmModule } from '../../base/wasm.ts';
import { OPAQUE, type Points } from './points.ts';

interface MatcherLoops {
  clearEntries(): void;
  addEntry(red: number, green: number, blue: number, alpha: number): void;
  nearest(red: number, green: number, blue: number, alpha: number, isOpaque: boolean): number;
}

const openArena = wasmModule<MatcherLoops>(new URL('./loops.wasm', import.meta.url));

/** The matcher whose entries the loops hold. */
let loaded: Matcher | undefined;

/** Finds the nearest of at most 256 points. A tie goes to the first. An opaque pixel gets an opaque entry, if there is one. */
export class Matcher {
  readonly entries: Points;
  readonly #loops = openArena().loops;

  constructor(entries: Points) {
    this.entries = entries;
  }

  /** The entry for point `i` of `points`, which stands for a pixel with this `alpha`. */
  match(points: Points, i: number, alpha: number): number {
    if (loaded !== this) this.#load();
    const at = 4 * i;
    return this.#loops.nearest(
      points[at],
      points[at + 1],
      points[at + 2],
      points[at + 3],
      alpha > OPAQUE - 0.5,
    );
  }

  #load(): void {
    const { entries } = this;
    this.#loops.clearEntries();
    for (let at = 0; at < entries.length; at += 4)
      this.#loops.addEntry(entries[at], entries[at + 1], entries[at + 2], entries[at + 3]);
    loaded = this;
  }
}

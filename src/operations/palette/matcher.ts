import type { Colour } from '../../base/raster.ts';
import { NearestFinder } from './nearest.ts';
import { OPAQUE, type Points, pointsOf } from './points.ts';

/** Matches points to a palette. An opaque pixel gets an opaque entry, if there is one. */
export class Matcher {
  readonly palette: readonly Colour[];
  readonly entries: Points;
  readonly #any: NearestFinder;
  readonly #opaque: NearestFinder;
  readonly #opaqueIndices: Uint8Array;

  constructor(palette: readonly Colour[]) {
    this.palette = palette;
    this.entries = pointsOf(palette);
    this.#any = new NearestFinder(this.entries);
    const opaque = [...palette.keys()].filter((index) => palette[index][3] === OPAQUE);
    this.#opaqueIndices = Uint8Array.from(opaque.length > 0 ? opaque : palette.keys());
    this.#opaque = new NearestFinder(pointsOf(Array.from(this.#opaqueIndices, (index) => palette[index])));
  }

  match(point: Points, alpha: number): number {
    return alpha === OPAQUE ? this.#opaqueIndices[this.#opaque.find(point, 0)] : this.#any.find(point, 0);
  }
}

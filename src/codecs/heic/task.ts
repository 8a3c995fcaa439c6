import type { Size } from '../../base/raster.ts';

/** An HEVC picture of 8 bits with halved chroma, and its place in the planes. */
export interface Tile extends Size {
  readonly left: number;
  readonly top: number;
  /** Its parameter sets and slices. */
  readonly units: readonly Uint8Array[];
}

/** Tiles for any number of threads to decode together. Every array lies in shared memory. */
export interface TileTask {
  readonly tiles: readonly Tile[];
  /** Y, Cb and Cr. The rows of chroma are half as long. */
  readonly planes: readonly Uint8Array[];
  readonly pitch: number;
  /** The number of tiles that have been taken. */
  readonly taken: Int32Array;
  /** It holds 1 for each tile that is in the planes. */
  readonly done: Int32Array;
}

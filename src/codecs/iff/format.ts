import type { Raster, Size } from '../../base/raster.ts';

export const FORMAT = 'Maya IFF';
export const FLAGS = { rgb: 1, alpha: 2 } as const;
export const COMPRESSION = { none: 0, runLength: 1 } as const;

/** Chunks start at multiples of this. */
export const ALIGNMENT = 4;

/** The header counts tiles in 16 bits. */
export const MOST_TILES = 65535;

/** `y` is the tile's lowest row, counted from the bottom of the picture. */
export interface Tile extends Size {
  readonly x: number;
  readonly y: number;
}

/** The index in `raster.data` of the first sample in a tile's row, which is counted upwards. */
export const tileRowStart = ({ width, height, channels }: Raster, tile: Tile, row: number): number =>
  ((height - 1 - tile.y - row) * width + tile.x) * channels;

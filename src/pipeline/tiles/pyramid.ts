import type { Header } from '../../codecs/reader.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { readPlacement } from '../../metadata/panorama.ts';
import { readXmp } from '../../metadata/xmp/read.ts';
import type { Face } from '../../options/view.ts';
import { checkPixels, type Limits } from '../limits.ts';
import { circumferenceOf } from '../plan/projection.ts';
import type { Input } from '../source/open.ts';
import { displayedSize, withFile } from '../source/open.ts';

/**
 * Level 1 has one tile for each face, and each further level twice as many along a side. Every viewer can take that.
 * Marzipano counts from level 0, which is level 1 at half the size.
 */
export interface Pyramid {
  readonly tileSize: number;
  readonly levels: number;
}

export interface TilePlace {
  readonly level: number;
  readonly face: Face;
  readonly row: number;
  readonly column: number;
}

const LARGEST_TILE = 512;

/** Whole blocks of a JPEG. */
const TILE_STEP = 16;

/** A level's size over that of level 1. */
export const scaleOf = (level: number): number => 2 ** (level - 1);

export const tilesAcross = (level: number): number => Math.ceil(scaleOf(level));

export const faceSizeOf = ({ tileSize, levels }: Pyramid, level = levels): number =>
  tileSize * scaleOf(level);

export const tileSizeOf = (pyramid: Pyramid, level: number): number =>
  faceSizeOf(pyramid, level) / tilesAcross(level);

/** The last level's faces have at least a quarter of the sphere's width. */
export function pyramidOf(header: Header, blocks: MetadataBlocks): Pyramid {
  const displayed = displayedSize(header);
  const face = Math.round(circumferenceOf(displayed, readPlacement(readXmp(blocks)?.packet, displayed)) / 4);
  const levels = 1 + Math.max(0, Math.ceil(Math.log2(face / LARGEST_TILE)));
  return { levels, tileSize: TILE_STEP * Math.max(1, Math.ceil(face / tilesAcross(levels) / TILE_STEP)) };
}

export const measurePyramid = ({ image, limits }: { image: Input; limits: Limits }): Promise<Pyramid> =>
  withFile(image, {}, async ({ image: opened }) => {
    checkPixels('image', opened.header, 1, limits);
    return pyramidOf(opened.header, opened.metadata());
  });

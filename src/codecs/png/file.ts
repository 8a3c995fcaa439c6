import type { Size } from '../../base/raster.ts';
import { uint32s } from '../../bytes/big-endian.ts';
import { PNG_SIGNATURE, writePngChunk } from '../../containers/png-chunks.ts';
import type { Density } from '../../metadata/blocks.ts';
import { densityChunk } from './density.ts';

/** The colour types of pictures with one to four channels. */
export const COLOUR_TYPES: readonly number[] = [0, 4, 2, 6];
export const INDEXED_TYPE = 3;

export interface PngHeader extends Size {
  readonly bits: number;
  readonly colourType: number;
  readonly interlaced?: boolean;
  readonly density?: Density;
}

/** Puts a file together from its deflated rows, and any chunks that must come before them. */
export function pngFile(
  { width, height, bits, colourType, interlaced, density }: PngHeader,
  deflated: Uint8Array,
  chunks: readonly Uint8Array[] = [],
): Buffer {
  return Buffer.concat([
    Buffer.from(PNG_SIGNATURE, 'latin1'),
    writePngChunk(
      'IHDR',
      Buffer.concat([uint32s(width, height), Uint8Array.of(bits, colourType, 0, 0, interlaced ? 1 : 0)]),
    ),
    ...chunks,
    ...(density ? [densityChunk(density)] : []),
    writePngChunk('IDAT', deflated),
    writePngChunk('IEND', new Uint8Array()),
  ]);
}

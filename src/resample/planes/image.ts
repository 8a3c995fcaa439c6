import type { Raster, Size } from '../../base/raster.ts';

/** Samples along each side of a block of the cosine transform. */
export const BLOCK = 8;

/** How a plane's samples lie along one axis of the picture. */
export interface Sampling {
  /** Pixels for each sample. Samples are centred on their pixels. */
  readonly step: number;
  /** At a step of 2, a pixel is three parts its own sample and one part the next nearest. Otherwise samples repeat. */
  readonly smooth: boolean;
}

/** Which coefficients the core wants along one axis of a plane, and where. */
export interface BlockLayout {
  /** For each block, how many of its lowest frequencies: none for a block that is not read. */
  readonly kept: Uint8Array;
  /** Each block's first slot, and then the number of slots, which is even. */
  readonly starts: Int32Array;
}

/**
 * Coefficients are dequantised 16-bit integers. Two row slots share a line of `pitch` bytes, in which their
 * coefficients alternate, and every row of blocks starts a line.
 */
export interface PlaneLayout {
  readonly columns: BlockLayout;
  readonly rows: BlockLayout;
  readonly pitch: number;
}

/** Untransformed samples are in sixteenths of a level. As in JPEG, 0 is middle grey. */
export const SAMPLE_SCALE = 16;

/** The form in which an encoder takes Y, Cb and Cr. */
export interface PlaneFormat {
  readonly subsampling: '4:2:0' | '4:4:4';
  /** The planes have Rec. 601's narrow levels, and not JFIF's 0 to 255. */
  readonly narrow?: boolean;
}

/** `middle` is the level that stands for JFIF's 128, and `span` how many levels stand for its 255. */
export interface Levels {
  readonly middle: number;
  readonly span: number;
}

export const NARROW_LEVELS: Readonly<Record<'luma' | 'chroma', Levels>> = {
  luma: { middle: 16 + (128 * 219) / 255, span: 219 },
  chroma: { middle: 128, span: 224 },
};

/** A picture that is stored as planes: grey, or JFIF's Y, Cb and Cr. Four planes are inks, and only `toRaster` can read them. */
export interface PlanarImage extends Size {
  readonly planes: readonly { readonly x: Sampling; readonly y: Sampling }[];
  /** Whether a block holds the frequencies of JPEG's cosine transform. Otherwise its coefficients are its samples. */
  readonly transformed: boolean;
  /** The planes may replace the decoded picture only at a greater reduction than this. */
  readonly leastReduction: number;
  /** Pixel rows in each band. */
  readonly bandHeight: number;
  /** Each call of the result decodes the next band, and gives each plane's lines, which last until the next call. */
  openBands(layouts: readonly PlaneLayout[]): () => Uint8Array[];
  /** The colours of planes that have one size. */
  toRaster(planes: readonly Raster[]): Raster | Promise<Raster>;
}

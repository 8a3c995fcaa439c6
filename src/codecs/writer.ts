import type { Layout } from '../base/layout.ts';
import type { Raster, Size } from '../base/raster.ts';
import type { Density, Embedded, MetadataBlocks } from '../metadata/blocks.ts';
import type { GainMap } from '../metadata/gain-map/curve.ts';
import type { PlaneFormat } from '../resample/planes/image.ts';
import type { Animation } from './reader.ts';

export type Subsampling = PlaneFormat['subsampling'];

export const MOST_EFFORT = 9;

export interface EncodeSettings {
  /** One of the writer's own layouts. The pixels are already in it. */
  readonly layout: Layout;
  /** From 1 to 100, on the writer's own scale. */
  readonly quality: number;
  /** The quality stands for a look, which the writer may reach in any way. Otherwise a caller has named the number. */
  readonly isLook?: boolean;
  /** From 0, the quickest, to `MOST_EFFORT`. Without it, the writer chooses. */
  readonly effort?: number;
  readonly density?: Density;
  readonly progressive?: boolean;
  readonly lossless?: boolean;
  readonly subsampling?: Subsampling;
  readonly ascii?: boolean;
  /** The significant bits of each sample. */
  readonly depth?: number;
  /** The pixels' colour profile, for a writer that cannot `embed` it afterwards. */
  readonly icc?: Uint8Array;
}

/** The settings that are known before a quality has been chosen. */
export type EncodeChoices = Omit<EncodeSettings, 'layout' | 'quality' | 'density' | 'icc'>;

export interface EncodingCost {
  /** It errs low, as `Reader.nanosecondsPerPixel` does. */
  readonly nanosecondsPerPixel: number;
  /** What the encoder holds besides the frame and the file. */
  readonly bytes?: number;
}

/** A still picture, as rows of interleaved pixels. */
export interface RowsInput {
  readonly kind: 'rows';
  readonly raster: Raster;
}

/** A still picture, as a plane of grey or as planes of Y, Cb and Cr. Each is a raster of one channel. */
export interface PlanesInput extends PlaneFormat {
  readonly kind: 'planes';
  readonly planes: readonly Raster[];
}

/** An animation. Its frames are whole pictures of one size. */
export interface FramesInput {
  readonly kind: 'frames';
  readonly frames: readonly Raster[];
  readonly animation: Animation;
}

export type WriterInput = RowsInput | PlanesInput | FramesInput;

export interface Writer {
  /** The layout for each value of the `bits` parameter. */
  readonly bits: Readonly<Record<number, Layout>>;
  /** Further layouts, which keep a grey picture grey. */
  readonly greys?: readonly Layout[];
  /** Layouts that only `bits` selects. */
  readonly onRequest?: readonly Layout[];
  /** The depths above 8 bits that `depth` selects, in order. For those the writer is given `rgb16` or `rgba16`. */
  readonly depths?: readonly number[];
  /** The format holds linear light, and not sRGB's values. */
  readonly linearLight?: boolean;
  /** What a palette entry's alpha can be. Without this, palettes are opaque. */
  readonly paletteAlpha?: 'binary' | 'full';
  readonly maxSize: Size;
  /** Every file is of `maxSize`, with the picture in its top left corner. */
  readonly fixedSize?: boolean;
  /** Every file states a resolution, so the source's is written sooner than one that is made up. */
  readonly needsDensity?: boolean;
  /** The format can state a resolution only in EXIF. */
  readonly densityInExif?: boolean;
  /**
   * Gives the quality at which this writer's pictures look as libjpeg's do at the quality `look`. Absent where
   * `quality` has no effect.
   */
  qualityFor?(look: number): number;
  /** `lossless` has no effect. */
  readonly alwaysLossy?: boolean;
  /** With `lossless`, it makes small files of flat colours, and of few colours. */
  readonly suitsDrawings?: boolean;
  /** `ascii` has an effect. */
  readonly hasPlainForm?: boolean;
  /** It takes `index8` if all frames share one palette. `bits=8` cannot promise that, so `bits` does not list it. */
  readonly takesSharedPalette?: boolean;
  /** `embed` has no place for a colour profile. */
  readonly sRgbOnly?: boolean;
  /** Grey is stored as RGB, which a grey profile does not describe. */
  readonly rgbProfileOnly?: boolean;
  /** What encoding one frame takes, where that is well above copying its pixels. */
  cost?(size: Size, choices: EncodeChoices): EncodingCost | undefined;
  /** For a file with no header, gives the value of `raw=` that reads it back. */
  describe?(size: Size, layout: Layout): string;
  /** Writes a still picture from its rows. */
  encode(raster: Raster, settings: EncodeSettings): Promise<Uint8Array>;
  /** Present where the format can be animated. */
  encodeFrames?(input: FramesInput, settings: EncodeSettings): Promise<Uint8Array>;
  /** Present where the encoder works on planes, and so can take them straight from the core. */
  readonly planes?: {
    /** The form that the planes must have, or undefined if these settings need rows. */
    formatFor(choices: EncodeChoices): PlaneFormat | undefined;
    encode(input: PlanesInput, settings: EncodeSettings): Promise<Uint8Array>;
  };
  /** Adds metadata to a finished file. Absent where the format has no place for any. */
  embed?(file: Uint8Array, blocks: MetadataBlocks): Embedded;
  /** Gives an `embed` that adds this gain map too. */
  embedWithGainMap?(map: GainMap): NonNullable<Writer['embed']>;
}

/** Hands the input to the writer's encoder for its kind. */
export function write(writer: Writer, input: WriterInput, settings: EncodeSettings): Promise<Uint8Array> {
  if (input.kind === 'rows') return writer.encode(input.raster, settings);
  const file =
    input.kind === 'planes' ? writer.planes?.encode(input, settings) : writer.encodeFrames?.(input, settings);
  if (!file) throw new Error(`The writer does not take ${input.kind}.`);
  return file;
}

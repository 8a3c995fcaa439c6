import type { Layout } from '../base/layout.ts';
import type { Orientation } from '../base/orientation.ts';
import type { Channels, Colour, Raster, SampleType, Size } from '../base/raster.ts';
import type { OpenSpool, RowStream } from '../base/rows.ts';
import type { Density, Embedded, MetadataBlocks } from '../metadata/blocks.ts';
import type { GainMap } from '../metadata/gain-map/curve.ts';
import type { PlanarImage } from '../resample/planes/image.ts';

export interface Animation {
  /** Milliseconds that each frame shows for. */
  readonly delays: readonly number[];
  /** Times that it plays; 0 is for ever. */
  readonly loop: number;
}

/** What a file says about the chosen page. `width` and `height` are as stored, before orientation. */
export interface Header extends Size {
  /** The turn that decoded pixels still need. */
  readonly orientation: Orientation;
  /** Of the rasters that `decode` gives. */
  readonly channels: Channels;
  readonly sampleType: SampleType;
  /** The format defines its floats as linear light, so they need sRGB's curve even where none exceeds white. */
  readonly linearLight?: boolean;
  /** As the file stores a pixel. */
  readonly bitsPerPixel: number;
  readonly colourModel: 'grey' | 'rgb' | 'palette' | 'cmyk' | 'lab';
  /** Pages or animation frames in the whole file. */
  readonly frames: number;
  readonly animation?: Animation;
  readonly density?: Density;
  /** A drawing, which `decode` renders at any size asked for. */
  readonly scalable?: boolean;
  /** Of a drawing: its size before it was rounded to whole pixels. */
  readonly exactSize?: Size;
  /** Of a drawing: with fewer pixels along its longer side, its thin lines come out too heavy. */
  readonly leastDrawnSide?: number;
  /** Other sizes that `decode` can give the same picture at, from the least up. */
  readonly renditions?: readonly Size[];
  /** The decoder can average squares of pixels. It may still decline, and give the full size. */
  readonly shrinkable?: boolean;
  /** Bytes for each decoded pixel that the decoder holds besides the raster, where they are many. */
  readonly scratchPerPixel?: number;
}

export interface DecodeRequest {
  /** Every frame of an animation, instead of the chosen page alone. */
  readonly allFrames?: boolean;
  /** For a scalable source: the exact size to render the whole page at. Or one of the `renditions`. */
  readonly size?: Size;
  /** For a scalable source, whose need of memory no header tells: the most bytes that it may take. */
  readonly maxMemory?: number;
  /** For a shrinkable source: pixels this many times larger, with any part of one at the end left out. */
  readonly shrink?: 2 | 4 | 8;
  /** For a palette image: the first channel then holds each pixel's index. */
  readonly indices?: boolean;
}

/** Ways to read the chosen page while it is decoded, so that it is never held whole. */
export interface Streams {
  readonly rows?: RowStream;
  readonly planes?: PlanarImage;
}

/** It decodes to grey or RGB at 8 bits, which lie as the picture's decoded pixels do, at a size of their own. */
export interface SourceGainMap {
  readonly header: Header;
  decode(): Promise<GainMap>;
}

/** A file whose header has been read and checked, and whose pixels have not been touched. */
export interface SourceImage {
  readonly header: Header;
  /** Never throws: a block that cannot be found or unwrapped is left out. */
  metadata(): MetadataBlocks;
  /** The colour table of a palette image. */
  palette?(): readonly Colour[];
  /**
   * Gives whole frames, not yet oriented. Grey, RGB and palette colours come untouched, in the space of
   * `metadata().icc`; CMYK and Lab come converted to sRGB.
   */
  decode(request: DecodeRequest): Promise<Raster[]>;
  readonly streams?: Streams;
  /** Throws if there is one and it is damaged. */
  gainMap?(): Promise<SourceGainMap | undefined>;
  /** Decodes the chosen page as `decode` would, but into a temporary file. Undefined where that cannot be done. */
  spool?(): Promise<OpenSpool | undefined>;
  /** Frees what a library holds outside the JavaScript heap. */
  close?(): void;
}

/** For a decoder that holds this many bytes for each pixel besides the raster. */
export const withScratch = (image: SourceImage, scratchPerPixel: number): SourceImage => ({
  ...image,
  header: { ...image.header, scratchPerPixel },
});

export interface Reader {
  /** Whether the bytes start like this format. Quick, and never throws. */
  recognises(bytes: Buffer): boolean;
  /** Set where the format has no signature, so that `recognises` is only a judgement of plausibility. */
  readonly guesses?: boolean;
  /**
   * For a slow decoder: about a third of what a photograph takes on one server core. The estimate of a job's time
   * errs low on purpose: it refuses what has no chance, and the time limit deals with the rest.
   */
  readonly nanosecondsPerPixel?: number;
  /** It may draw text, with whatever fonts the machine has. */
  readonly usesSystemFonts?: boolean;
  /** The page to open when none is asked for, where that is not the first. */
  mainPage?(bytes: Buffer): number;
  /**
   * Reads the header of a page, counted from 0, and allocates nothing in proportion to the pixels.
   * Asked for a page past the end, it opens any page: the caller checks `header.frames`.
   */
  open(bytes: Buffer, page: number): Promise<SourceImage>;
}

export type Subsampling = '4:2:0' | '4:4:4';

export const MOST_EFFORT = 9;

export interface EncodeSettings {
  /** One of the writer's own layouts. The frames are already in it. */
  readonly layout: Layout;
  /** From 1 to 100, on the writer's own scale. */
  readonly quality: number;
  /** From 0, the quickest, to `MOST_EFFORT`. Without it, the writer chooses. */
  readonly effort?: number;
  /** Given exactly when there is more than one frame. */
  readonly animation?: Animation;
  readonly density?: Density;
  readonly progressive?: boolean;
  readonly lossless?: boolean;
  readonly subsampling?: Subsampling;
  readonly ascii?: boolean;
  /** What the pixels are in, for a writer that cannot `embed` it afterwards. */
  readonly icc?: Uint8Array;
}

export interface EncodingCost {
  /** As `Reader.nanosecondsPerPixel`. */
  readonly nanosecondsPerPixel: number;
  /** What the encoder holds besides the frame and the file. */
  readonly bytes?: number;
}

export interface Writer {
  /** The layout for each value of the `bits` parameter. */
  readonly bits: Readonly<Record<number, Layout>>;
  /** Further layouts, which keep a grey picture grey. */
  readonly greys?: readonly Layout[];
  /** Layouts that only `bits` selects. */
  readonly onRequest?: readonly Layout[];
  /** The format holds linear light, and not sRGB's values. */
  readonly linearLight?: boolean;
  /** What a palette entry's alpha can be. Without this, palettes are opaque. */
  readonly paletteAlpha?: 'binary' | 'full';
  readonly maxSize: Size;
  /** Every file is of `maxSize`, with the picture in its top left corner. */
  readonly fixedSize?: boolean;
  /** The format has no place for a resolution but EXIF. */
  readonly densityInExif?: boolean;
  /** Present where `quality` has an effect: the one at which pictures look as they do in plain JPEG at `look`. */
  qualityFor?(look: number, settings: Pick<EncodeSettings, 'effort'>): number;
  /** `lossless` has no effect. */
  readonly alwaysLossy?: boolean;
  /** With `lossless`, it makes small files of flat colours, and of few colours. */
  readonly suitsDrawings?: boolean;
  readonly animates?: boolean;
  /** `ascii` has an effect. */
  readonly hasPlainForm?: boolean;
  /** It takes `index8` where all frames share a palette, which `bits=8` could not promise. */
  readonly takesSharedPalette?: boolean;
  /** `embed` has no place for a colour profile. */
  readonly sRgbOnly?: boolean;
  /** Grey is stored as RGB, which a grey profile does not describe. */
  readonly rgbProfileOnly?: boolean;
  /** What encoding one frame takes, where that is well above copying its pixels. */
  cost?(
    size: Size,
    settings: Pick<EncodeSettings, 'lossless' | 'effort' | 'ascii'>,
  ): EncodingCost | undefined;
  /** For a file with no header: the value of `raw=` that reads it back. */
  describe?(size: Size, layout: Layout): string;
  /** Where this gives a subsampling, `encode` also takes such Y, Cb and Cr planes in place of its one frame. */
  planesFor?(
    settings: Pick<EncodeSettings, 'progressive' | 'subsampling' | 'effort'>,
  ): Subsampling | undefined;
  encode(frames: readonly Raster[], settings: EncodeSettings): Promise<Uint8Array>;
  /** Adds metadata to a file that `encode` made. Absent where the format has no place for any. */
  embed?(file: Uint8Array, blocks: MetadataBlocks): Embedded;
  /** Gives an `embed` that adds this gain map too. */
  embedWithGainMap?(map: GainMap): NonNullable<Writer['embed']>;
}

/** When `codec=same` and `codec=auto` turn to a format. */
export type WebRole =
  /** Every browser shows it, and it is the usual format for such pictures. */
  | { readonly usualFor: 'animation' | 'opaque' | 'any' }
  /** It is smaller than the usual formats, for a client that names it. The first rank is the best. */
  | { readonly rank: number };

export interface Codec<Spelling extends string = string> {
  /** The name in `/metadata` and the first spelling for `codec=`. */
  readonly name: Spelling;
  /** The name in messages and docs. */
  readonly title: string;
  readonly mediaType: string;
  /** File extensions without the dot, the usual one first. Each is also a spelling for `codec=`. */
  readonly extensions: readonly Spelling[];
  /** Those of variants that are read and never written. */
  readonly otherExtensions?: readonly string[];
  /** Further spellings for `codec=`, in lower case. */
  readonly aliases?: readonly Spelling[];
  /** Present if browsers show it. */
  readonly web?: WebRole;
  readonly reader?: Reader;
  readonly writer?: Writer;
}

/** Keeps in its type the spellings of a format that can be written, from which the library's types are made. */
export function defineCodec<const Spelling extends string>(
  codec: Codec<Spelling> & { readonly writer: Writer },
): Codec & { readonly written?: Spelling };
export function defineCodec(codec: Codec): Codec & { readonly written?: never };
export function defineCodec(codec: Codec): Codec {
  return codec;
}

import type { Orientation, Turn } from '../base/orientation.ts';
import type { Channels, Colour, Raster, SampleType, Size } from '../base/raster.ts';
import type { OpenSpool, RowStream } from '../base/rows.ts';
import type { Density, MetadataBlocks } from '../metadata/blocks.ts';
import type { GainMap } from '../metadata/gain-map/curve.ts';
import type { PlanarImage, PlaneLayout } from '../resample/planes/image.ts';
import type { TileTask } from './heic/task.ts';

export interface Animation {
  /** How long each frame is shown, in milliseconds. */
  readonly delays: readonly number[];
  /** How many times it plays, or 0 for ever. */
  readonly loop: number;
}

/** What a file says about the chosen page. `width` and `height` are as stored, before orientation. */
export interface Header extends Size {
  /** The turn that decoded pixels still need. */
  readonly orientation: Orientation;
  /** The channels of a decoded raster, which may differ from those in the file. */
  readonly channels: Channels;
  readonly sampleType: SampleType;
  /** The format defines its floats as linear light, so they need sRGB's curve even where none exceeds white. */
  readonly linearLight?: boolean;
  /** The bits that a pixel takes in the file, before compression. */
  readonly bitsPerPixel: number;
  readonly colourModel: 'grey' | 'rgb' | 'palette' | 'cmyk' | 'lab';
  /** The file is an ordinary lossy JPEG or WebP, whose noise would defeat a lossless coder. */
  readonly lossy?: boolean;
  /** The number of pages or animation frames in the whole file. */
  readonly frames: number;
  readonly animation?: Animation;
  /** The decoder holds one frame at a time, and itself bounds the work of reaching a page. Other decoders hold them all. */
  readonly playsInPlace?: boolean;
  readonly density?: Density;
  /** A drawing's size before it was rounded to whole pixels. */
  readonly exactSize?: Size;
  /** The bytes that the decoder holds for each pixel besides the raster. Only large amounts are stated. */
  readonly scratchPerPixel?: number;
}

export interface DecodeRequest {
  /** Asks a palette image to give each pixel's index in the first channel, in place of its colour. */
  readonly indices?: boolean;
  /** Called if our own decoder declines the file and leaves it to sharp. */
  readonly onDeclined?: () => void;
}

/** A smaller copy of the picture that the file holds, or that its decoder can make cheaply. */
export interface Rendition extends Size {
  decode(): Promise<Raster>;
}

/** A picture that has no pixels of its own, and can be drawn at any size. */
export interface Drawing {
  /** With fewer pixels than this along its longer side, thin lines come out too heavy. */
  readonly leastSide?: number;
  /** Draws the whole page. No header tells how much memory that takes, so the caller sets a limit in bytes. */
  draw(size: Size, maxMemory: number): Promise<Raster>;
}

/** Decoding into a temporary file. */
export interface Spooler {
  /** The most rows that the decoder holds in memory while it fills the file. */
  readonly bufferedRows: number;
  /** Gives undefined if the file could not be filled, whatever the reason. */
  open(): Promise<OpenSpool | undefined>;
}

/** Has threads on idle cores join in a task. `finished` resolves when each has finished or gone. */
export type Enlist = (task: TileTask) => Promise<{ readonly finished: Promise<unknown> }>;

/** Planes, with what a source may have to say of them beyond the core's needs. */
export interface PlanarSource extends PlanarImage {
  /** The turn that takes the planes to the picture that the header describes. */
  readonly turn?: Turn;
  /** The bytes that it holds for each pixel, if it holds more than a band. */
  readonly heldPerPixel?: number;
  /** If present, it must have finished before bands with these layouts are opened. It may throw `DecoderDeclined`. */
  readonly load?: (layouts: readonly PlaneLayout[], enlist?: Enlist) => Promise<void>;
}

export type ShrinkFactor = 2 | 4 | 8;

/** The ways in which a source can give the chosen page, besides a whole frame at full size. */
export interface Offers {
  /** Bands of Y, Cb and Cr, decoded as they are read. Reading may throw `DecoderDeclined`. */
  readonly planes?: PlanarSource;
  /** Rows of pixels, decoded as they are read. Reading may throw `DecoderDeclined`. */
  readonly rows?: RowStream;
  readonly spool?: Spooler;
  /**
   * Averages squares of `factor` pixels a side, and leaves out incomplete squares at the edges. Where that fails, it
   * gives the full size.
   */
  readonly shrunk?: (factor: ShrinkFactor) => Promise<Raster>;
  /** Ordered from the smallest up. */
  readonly renditions?: readonly Rendition[];
  readonly drawing?: Drawing;
}

/** A gain map decodes to 8-bit grey or RGB. It has the stored picture's orientation, but a size of its own. */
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
   * Gives the chosen page at the header's size, not yet oriented. Grey, RGB and palette colours stay in the space of
   * `metadata().icc`, while CMYK and Lab are converted to sRGB.
   */
  decode(request?: DecodeRequest): Promise<Raster>;
  /** Gives an animation's frames in order, each as `decode` would. Present wherever the header has an animation. */
  frames?(): AsyncIterable<Raster>;
  readonly offers?: Offers;
  /** Throws if the file has a gain map that is damaged. */
  gainMap?(): Promise<SourceGainMap | undefined>;
  /** Whole sentences on what the decoding so far has left out of the picture. */
  warnings?(): Iterable<string>;
  /** Frees what a library holds outside the JavaScript heap. */
  close?(): void;
}

/** States that the image's decoder holds this many bytes for each pixel besides the raster. */
export const withScratch = (image: SourceImage, scratchPerPixel: number): SourceImage => ({
  ...image,
  header: { ...image.header, scratchPerPixel },
});

export interface Reader {
  /** Whether the bytes start like this format. It must be quick, and never throw. */
  recognises(bytes: Buffer): boolean;
  /** Set where the format has no signature, so that `recognises` only judges whether the bytes are plausible. */
  readonly guesses?: boolean;
  /**
   * A slow decoder states about a third of what a photograph takes on one server core. The estimate of a job's time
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

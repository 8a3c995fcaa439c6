import type { Sides, Size } from '../base/raster.ts';
import type { Trim } from '../operations/trim.ts';
import type { Anchor } from './position.ts';

export type Gravity =
  /** 0, 0.5 or 1 on each axis. An offset counts inwards: in pixels, or under 1 as a fraction of the whole. */
  { readonly side: Anchor; readonly offset: Anchor } | { readonly focus: Anchor } | 'smart';

export const RESIZING_TYPES = ['fit', 'fill', 'fill-down', 'force', 'auto'] as const;

/**
 * A framing in whole pixels, which a dialect gives in place of `fit`, `position` and `crop`. It, `width` and
 * `height` describe the picture after `rotate` and `flip`.
 */
export interface FramingRequest {
  readonly type: (typeof RESIZING_TYPES)[number];
  readonly gravity: Gravity;
  /** A side is in pixels, or under 1 a fraction of the source's, or 0 for all of it. */
  readonly crop?: Size & { readonly gravity: Gravity };
  /** Pads to the size asked for, with the picture placed so. */
  readonly extend?: Gravity;
  /** The same, but only to the shape of that size. */
  readonly extendToShape?: Gravity;
  /** Multiplies the size on each axis. Unlike `dpr`, it leaves offsets and padding alone. */
  readonly zoom?: Anchor;
  /** The picture is scaled up until it has at least these sides. */
  readonly least?: Size;
  /** Multiplied by `dpr`. */
  readonly padding?: Sides;
  /** Everything is scaled down until no side of the result is longer. */
  readonly mostSide?: number;
}

/** How the overlay is laid on the finished picture, in place of `overlayAt`. */
export interface Watermark {
  readonly opacity: number;
  /** Without one it is repeated, and `offset` is the gap. */
  readonly side?: Anchor;
  /** As in a `Gravity`. */
  readonly offset: Anchor;
  /** It is fitted into this fraction of the picture. Default: its own size. */
  readonly scale?: number;
}

/** What another service's URLs can ask for and our parameters cannot. */
export interface DialectOptions {
  readonly framing?: FramingRequest;
  /** A box that is larger than the whole source shrinks until it is not, and keeps its shape. */
  readonly shrinksBox?: boolean;
  readonly ignoresOrientation?: boolean;
  /** How `trim` finds the border. */
  readonly trimming?: Omit<Trim, 'tolerance'>;
  readonly watermark?: Watermark;
  /** An animation is cut after this many. */
  readonly mostFrames?: number;
  /** Lays the picture over `background` even where the format has alpha. */
  readonly opaque?: boolean;
  /** Deeper samples are reduced, unless `bits` or `depth` asks for them. */
  readonly eightBits?: boolean;
  /** Clear padding is no reason to leave a source's format that has no alpha. */
  readonly keepsFormat?: boolean;
  /** With `metadata=none`. */
  readonly keepsCopyright?: boolean;
  /** Default: with any other metadata. */
  readonly keepsProfile?: boolean;
  /** By codec, on its encoder's own scale. They come before `quality`. */
  readonly qualities?: Readonly<Record<string, number>>;
  /** `maxBytes` lowers the quality no further, and then gives the file even if it does not fit. */
  readonly leastQuality?: number;
  /** A source in one of these formats is given back as it is. */
  readonly passesThrough?: readonly string[];
  /** Any other source is an error. */
  readonly mustPassThrough?: boolean;
  /** Those of this request's source. `pixels` takes the place of the service's own. */
  readonly sourceLimits?: {
    readonly pixels?: number;
    readonly framePixels?: number;
    readonly bytes?: number;
  };
}

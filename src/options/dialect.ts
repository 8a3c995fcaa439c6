import type { FitOptions } from '../geometry/fit-rule.ts';
import type { SteppedSizing } from '../geometry/stepped-rule.ts';
import type { OverlayOptions } from '../operations/overlay.ts';
import type { Trim } from '../operations/trim.ts';

/** What another service's URLs can ask for and our parameters cannot. */
export interface DialectOptions
  extends Pick<FitOptions, 'shrinksBox'>,
    Pick<OverlayOptions, 'overlayScale' | 'overlayOnTop'> {
  /** Takes the place of `fit`, `position` and `crop`. */
  readonly sizing?: SteppedSizing;
  readonly ignoresOrientation?: boolean;
  /** How `trim` finds the border. */
  readonly trimming?: Omit<Trim, 'tolerance'>;
  /** An animation is cut after this many frames. */
  readonly mostFrames?: number;
  /** Lays the picture over `background` even where the format has alpha. */
  readonly opaque?: boolean;
  /** Reduces deeper samples to 8 bits, unless `bits` or `depth` asks for more. */
  readonly eightBits?: boolean;
  /** Keeps a source's format that has no alpha, even if transparent padding is added. */
  readonly keepsFormat?: boolean;
  /** A source keeps its format only if that is among these. Otherwise it gets the first of them that can hold the picture. */
  readonly usualFormats?: readonly string[];
  /** Keeps the copyright tags under `metadata=none`. */
  readonly keepsCopyright?: boolean;
  /** Whether the colour profile is kept. By default it is kept whenever any other metadata is. */
  readonly keepsProfile?: boolean;
  /** A quality for each codec, on its encoder's own scale. It overrides `quality`. */
  readonly qualities?: Readonly<Record<string, number>>;
  /** `maxBytes` lowers the quality no further than this, and then gives the file even if it does not fit. */
  readonly leastQuality?: number;
  /** A source in one of these formats is given back as it is. */
  readonly passesThrough?: readonly string[];
  /** Makes a source in any other format an error. */
  readonly mustPassThrough?: boolean;
  /** Limits for this request's source. `pixels` takes the place of the service's own limit. */
  readonly sourceLimits?: {
    readonly pixels?: number;
    readonly framePixels?: number;
    readonly bytes?: number;
  };
}

import type { Colour, Sides } from '../../base/raster.ts';
import type { Preset } from '../../delivery/presets.ts';
import type { Anchor } from '../../geometry/alignment.ts';
import type { Gravity } from '../../geometry/framing.ts';
import type { SteppedSizing } from '../../geometry/stepped-rule.ts';
import type { DialectOptions } from '../../options/dialect.ts';
import type { NamedGravity } from './arguments.ts';

interface Watermark {
  readonly opacity: number;
  /** Without a side the watermark is repeated, and `offset` is the gap between its copies. */
  readonly side?: Anchor;
  readonly offset: Anchor;
  readonly scale: number;
}

/** What the options have said so far. For a size, a quality, a limit and `expires`, 0 means none. */
export interface Settings extends Omit<Preset, 'background' | 'padding' | 'metadata'> {
  readonly type?: SteppedSizing['type'];
  readonly gravity?: NamedGravity;
  readonly cropWidth?: number;
  readonly cropHeight?: number;
  readonly cropGravity?: NamedGravity;
  readonly extend?: boolean;
  readonly extendGravity?: Gravity;
  readonly extendToShape?: boolean;
  readonly extendToShapeGravity?: Gravity;
  readonly leastWidth?: number;
  readonly leastHeight?: number;
  readonly zoom?: Anchor;
  readonly padding?: Sides;
  readonly trimming?: DialectOptions['trimming'];
  readonly flipX?: boolean;
  readonly flipY?: boolean;
  readonly background?: Colour | 'none';
  readonly watermark?: Watermark;
  readonly autoRotate?: boolean;
  readonly stripMetadata?: boolean;
  readonly keepCopyright?: boolean;
  readonly stripProfile?: boolean;
  readonly preserveHdr?: boolean;
  readonly qualities?: DialectOptions['qualities'];
  /** Codec names. */
  readonly skipped?: readonly string[];
  readonly passesAll?: boolean;
  readonly expires?: number;
  readonly megapixels?: number;
  readonly frameMegapixels?: number;
  readonly fileBytes?: number;
  readonly mostFrames?: number;
  readonly mostSide?: number;
}

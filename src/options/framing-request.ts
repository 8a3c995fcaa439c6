import type { Size } from '../base/raster.ts';
import type { Anchor } from './position.ts';

export type Gravity =
  /** 0, 0.5 or 1 on each axis. An offset counts inwards: in pixels, or under 1 as a fraction of the whole. */
  { readonly side: Anchor; readonly offset: Anchor } | { readonly focus: Anchor } | 'smart';

export const RESIZING_TYPES = ['fit', 'fill', 'fill-down', 'force', 'auto'] as const;

/**
 * A framing in whole pixels, which a dialect gives in place of `fit`, `position` and `crop`. It, `width` and
 * `height` describe the picture after `rotate`.
 */
export interface FramingRequest {
  readonly type: (typeof RESIZING_TYPES)[number];
  readonly gravity: Gravity;
  /** A side is in pixels, or under 1 a fraction of the source's, or 0 for all of it. */
  readonly crop?: Size & { readonly gravity: Gravity };
  /** Pads to the size asked for, with the picture placed so. */
  readonly extend?: Gravity;
}

import { LAYOUTS, type Layout } from '../../base/layout.ts';
import type { Size } from '../../base/raster.ts';
import type { DecodeRequest, Header } from '../../codecs/codec.ts';
import type { Options } from '../../options/options.ts';
import type { Axis } from '../../resample/axis.ts';
import type { Limits } from '../limits.ts';
import type { Axes } from './axes.ts';
import type { OutputPlan } from './output.ts';

/** The decoder averages blocks, which aliases. Leaving the core at least this much to reduce filters that out. */
const LEAST_LEFT_TO_CORE = 1.5;

/** A small crop of a drawing could ask for a vast page. Past this, the page is drawn smaller and enlarged. */
const LARGEST_CROPPED_PAGE = 64e6;

const reduction = ({ extent, size }: Axis): number => extent / size;

function preshrink(options: Options, { x, y }: Axes, layout: Layout): DecodeRequest['shrink'] {
  const { preshrink, panorama, linear, kernel } = options;
  if (!preshrink || panorama || linear || kernel !== 'lanczos3' || LAYOUTS[layout].type !== 'uint8')
    return undefined;
  // A block that straddles a crop's border would bring in what lies outside it.
  const straddles = (factor: number) =>
    [x.min, x.max, y.min, y.max].some((bound = 0) => bound % factor !== 0);
  const least = Math.min(reduction(x), reduction(y));
  return ([8, 4, 2] as const).find((factor) => least >= factor * LEAST_LEFT_TO_CORE && !straddles(factor));
}

function drawnSize({ x, y }: Axes): Size {
  const [width, height] = [x.length / reduction(x), y.length / reduction(y)];
  const excess = Math.sqrt(Math.max(1, (width * height) / Math.max(LARGEST_CROPPED_PAGE, x.size * y.size)));
  return { width: Math.max(1, Math.round(width / excess)), height: Math.max(1, Math.round(height / excess)) };
}

/** `axes` are in the stored orientation. */
export function planDecoding(
  options: Options,
  header: Header,
  axes: Axes,
  { layout, animation }: OutputPlan,
  { maxMemory }: Limits,
): DecodeRequest {
  if (header.scalable) return { size: drawnSize(axes), maxMemory };
  if (animation) return { allFrames: true };
  return header.shrinkable ? { shrink: preshrink(options, axes, layout) } : {};
}

import type { Size } from '../../base/raster.ts';
import type { DecodeRequest, Streams } from '../../codecs/codec.ts';
import type { Options } from '../../options/options.ts';
import type { Axis } from '../../resample/axis.ts';
import type { Limits } from '../limits.ts';
import type { Axes } from './axes.ts';
import type { OutputPlan } from './output.ts';
import type { SourceFacts } from './source.ts';

export interface Decoding extends DecodeRequest {
  /** Which of the source's streams the core reads. Without one, whole frames are decoded first. */
  readonly stream?: keyof Streams;
}

/** Averaging squares aliases. Leaving the core this much to reduce keeps that under -20 dB. */
const LEAST_LEFT_TO_CORE = 4;

/** A small crop of a drawing could ask for a vast page. Past this, the page is drawn smaller and enlarged. */
const LARGEST_CROPPED_PAGE = 64e6;

const reduction = ({ extent, size }: Axis): number => extent / size;

/** Whether the rows that the core reads lie near each other, and come from the top down. */
const readsInOrder = ({ x, y }: Axes): boolean =>
  x.edge !== 'pinch' &&
  (y.edge === 'none' || (y.edge === 'pinch' && y.start >= 0 && y.start + y.extent <= y.length));

/** Whether detail that the output has no room for may be left out before the core, and 8 bits will do after it. */
const mayPreshrink = ({ preshrink, linear, kernel }: Options, { workingType }: OutputPlan): boolean =>
  preshrink && !linear && kernel === 'lanczos3' && workingType === 'uint8';

function shrinkFor({ x, y }: Axes): DecodeRequest['shrink'] {
  if (x.edge !== 'none' || y.edge !== 'none') return undefined;
  // A square that straddles a crop's border would bring in what lies outside it.
  const straddles = (factor: number) =>
    [x.min, x.max, y.min, y.max].some((bound = 0) => bound % factor !== 0);
  const least = Math.min(reduction(x), reduction(y));
  return ([8, 4, 2] as const).find((factor) => least >= factor * LEAST_LEFT_TO_CORE && !straddles(factor));
}

/** The size that the whole source has at the output's scale. */
const scaledSource = ({ x, y }: Axes): Size => ({
  width: x.length / reduction(x),
  height: y.length / reduction(y),
});

function drawnSize(axes: Axes, leastSide = 0): Size {
  const [{ x, y }, scaled] = [axes, scaledSource(axes)];
  // A whole factor keeps each pixel of the output on the same place among those that are drawn.
  const factor = Math.max(1, Math.ceil(leastSide / Math.max(scaled.width, scaled.height)));
  const [width, height] = [scaled.width * factor, scaled.height * factor];
  const excess = Math.sqrt(Math.max(1, (width * height) / Math.max(LARGEST_CROPPED_PAGE, x.size * y.size)));
  return { width: Math.max(1, Math.round(width / excess)), height: Math.max(1, Math.round(height / excess)) };
}

function smallestRendition(axes: Axes, renditions: readonly Size[]): Size | undefined {
  const scaled = scaledSource(axes);
  return renditions.find(
    ({ width, height }) => width >= Math.round(scaled.width) && height >= Math.round(scaled.height),
  );
}

/** `axes` are in the stored orientation. */
export function planDecoding(
  options: Options,
  { header, streams }: SourceFacts,
  axes: Axes,
  output: OutputPlan,
  { maxMemory }: Limits,
): Decoding {
  if (header.scalable) return { size: drawnSize(axes, header.leastDrawnSide), maxMemory };
  if (header.renditions && options.page === undefined)
    return { size: smallestRendition(axes, header.renditions) };
  if (output.animation) return { allFrames: true };
  if (header.shrinkable) return mayPreshrink(options, output) ? { shrink: shrinkFor(axes) } : {};
  if (!streams || !readsInOrder(axes)) return {};
  const { rows, planes } = streams;
  const isReduced = planes && Math.min(reduction(axes.x), reduction(axes.y)) > planes.leastReduction;
  if (isReduced && mayPreshrink(options, output)) return { stream: 'planes' };
  return rows ? { stream: 'rows' } : {};
}

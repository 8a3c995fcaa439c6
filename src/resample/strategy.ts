import type { SampleType } from '../base/raster.ts';
import type { Rows } from '../base/rows.ts';
import type { Axis } from './axis.ts';
import { LANES, LINEAR_WHITE, SAMPLE_BLOCK } from './engine.ts';
import type { Kernel } from './kernel.ts';
import { slotRange, type Weights, weightsFor } from './weights.ts';

/** One resampling, in full. */
export interface Resampling {
  readonly x: Axis;
  readonly y: Axis;
  readonly kernel: Kernel;
  readonly linear: boolean;
  /** The last channel is alpha, and weighs the others. */
  readonly weighted: boolean;
  /** The type of the output's samples. */
  readonly type: SampleType;
  /** Weights to use in place of those that the kernel has on the axes. */
  readonly tables?: Pick<Strategy, 'columns' | 'lines'>;
}

/**
 * The forms in which the ring can hold rows. The integer forms hold two rows in the room of one, and filter both in the
 * time of one. `weightLimit` keeps their sums inside 31 bits. With more than `mostTaps` taps, the rounding of their
 * weights could add up to half an 8-bit level.
 */
export const RING_FORMATS = {
  bytes: { rowsPerTap: 2, white: 255, weightLimit: 2 ** 21, mostTaps: 2048 },
  linear: { rowsPerTap: 2, white: LINEAR_WHITE, weightLimit: 2 ** 15, mostTaps: 160 },
  premultiplied: { rowsPerTap: 1, white: 255 * 255 },
  floats: { rowsPerTap: 1, white: 1 },
} as const;

export type RingFormat = keyof typeof RING_FORMATS;

/** How a resampling is carried out. It depends on no band of rows, so bands can be done apart and still agree. */
export interface Strategy extends Resampling {
  readonly columns: Weights;
  readonly lines: Weights;
  /** Every output pixel is the source pixel in its place. */
  readonly copies: boolean;
  readonly verticalFirst: boolean;
  readonly ring: RingFormat;
  /** The most row slots that `LANES` neighbouring output rows read between them. */
  readonly ringSpan: number;
  /** Sums are kept in double precision. */
  readonly precise: boolean;
  /** Output columns that are worked down the whole image together. */
  readonly stripWidth: number;
}

/** Each addition in single precision can lose 2^-25 of white. These counts keep that under a quarter of a level. */
const MOST_SINGLE_PRECISION_TAPS = { uint8: 16384, uint16: 128, float32: 0 };

/** A ring of this size stays in a core's second-level cache. */
const CACHED_RING_BYTES = 900 * 1024;
const LARGEST_RING_BYTES = 16 * 2 ** 20;

/** Time to convert and interleave a sample for the horizontal pass, in taps. */
const INTERLEAVE_COST = 2;

/** Neighbouring strips both read a kernel's width of columns. This many widths keep that waste small. */
const KERNELS_PER_STRIP = 12;

const isIdentity = ({ first, mostTaps }: Weights, { length }: Axis): boolean =>
  mostTaps === 1 && first.length === length && first.every((slot, pixel) => slot === pixel);

function slotsRead(weights: Weights): number {
  const [from, to] = slotRange(weights, 0, weights.first.length);
  return to - from;
}

function ringSpanOf(lines: Weights): number {
  let span = 0;
  for (let y = 0; y < lines.first.length; y++) {
    const [from, to] = slotRange(lines, y, Math.min(lines.first.length, y + LANES));
    span = Math.max(span, to - from);
  }
  return span;
}

const floatRing = (source: SampleType, { weighted, linear }: Resampling): RingFormat =>
  source === 'uint8' && weighted && !linear ? 'premultiplied' : 'floats';

/** Integer weights are too coarse for alpha: dividing by a faint one would magnify their rounding. */
function fastestRing(source: SampleType, job: Resampling, taps: number): RingFormat {
  const { type, weighted, linear } = job;
  if (source !== 'uint8' || type !== 'uint8' || weighted) return floatRing(source, job);
  const format = linear ? 'linear' : 'bytes';
  return taps <= RING_FORMATS[format].mostTaps ? format : 'floats';
}

/** A source that is `streamed` can be read only once, and so is worked in a single strip. */
export function chooseStrategy(
  source: Pick<Rows, 'channels' | 'type'>,
  asked: Resampling,
  streamed = false,
): Strategy {
  const { x, y, kernel } = asked;
  const columns = asked.tables?.columns ?? weightsFor(x, y.length, kernel);
  const lines = asked.tables?.lines ?? weightsFor(y, x.length, kernel);
  const copies = isIdentity(columns, x) && isIdentity(lines, y);
  const job = copies ? { ...asked, linear: false, weighted: false } : asked;
  const [width, height] = [slotsRead(columns), slotsRead(lines)];

  const ringSpan = ringSpanOf(lines);
  const fastest = fastestRing(source.type, job, lines.mostTaps);
  const columnBytes = (ring: RingFormat) => (ringSpan * source.channels * 4) / RING_FORMATS[ring].rowsPerTap;
  const narrowest = streamed ? width : Math.min(width, KERNELS_PER_STRIP * columns.mostTaps);
  const padded = (pixels: number) => Math.max(pixels, SAMPLE_BLOCK / source.channels);
  const verticalFirstCost =
    (padded(width) * lines.values.length) / RING_FORMATS[fastest].rowsPerTap +
    y.size * (width * INTERLEAVE_COST + columns.values.length);
  const horizontalFirstCost =
    height * (width * INTERLEAVE_COST + columns.values.length) + padded(x.size) * lines.values.length;
  const verticalFirst =
    verticalFirstCost <= horizontalFirstCost && narrowest * columnBytes(fastest) <= LARGEST_RING_BYTES;
  const ring = verticalFirst ? fastest : floatRing(source.type, job);

  // The ring holds source columns when the vertical pass comes first, and output columns otherwise.
  const fitting = CACHED_RING_BYTES / columnBytes(ring);
  const widest = verticalFirst
    ? (Math.max(fitting, narrowest) * x.size) / width
    : Math.min(Math.max(fitting, (narrowest * x.size) / width), LARGEST_RING_BYTES / columnBytes(ring));
  const strips = streamed ? 1 : Math.ceil(x.size / Math.max(1, widest));

  const precise = Math.max(columns.mostTaps, lines.mostTaps) > MOST_SINGLE_PRECISION_TAPS[job.type];
  // The fields are listed one by one, because a spread sometimes gives the object a new shape, and V8 then discards the
  // optimised row loop.
  return {
    x,
    y,
    kernel,
    linear: job.linear,
    weighted: job.weighted,
    type: job.type,
    columns,
    lines,
    copies,
    verticalFirst,
    ring,
    ringSpan,
    precise,
    stripWidth: Math.ceil(x.size / strips),
  };
}

import { TruesizeError } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { areaOf } from '../../base/raster.ts';
import type { Codec } from '../../codecs/codec.ts';
import type { StepCost } from '../../operations/operation.ts';
import { costPerPixel } from '../../operations/operation.ts';
import type { Options } from '../../options/options.ts';
import { MOST_AUTO_ENCODES } from '../../options/quality.ts';
import type { Limits } from '../limits.ts';
import { choicesFor, isLossy } from './format.ts';

// Every estimate here errs low, as `Reader.nanosecondsPerPixel` does.

/** A part of a job's work. `cause` completes "Most of that is …". */
export interface Cost {
  readonly cause: string;
  readonly nanoseconds: number;
}

/** For a codec that states no cost of its own. */
const USUAL_NANOSECONDS_PER_PIXEL = 3;
/** `maxBytes` bisects the hundred qualities, unless it allows a byte a pixel and the first try may well fit. */
const BISECTIONS = 7;

const described = ({ width, height }: Size, frames: number): string =>
  `${width} by ${height} pixels${frames > 1 ? ` in ${frames} frames` : ''}`;

export const overFrames = (
  { cause, size, nanosecondsPerFrame, setupNanoseconds = 0 }: StepCost,
  frames: number,
): Cost => ({
  cause: `${cause} ${described(size, frames)}`,
  nanoseconds: setupNanoseconds + frames * nanosecondsPerFrame,
});

export const decodingCost = ({ title, reader }: Codec, size: Size): StepCost =>
  costPerPixel(`decoding ${title} of`, size, reader?.nanosecondsPerPixel ?? USUAL_NANOSECONDS_PER_PIXEL);

export function encodingCost(format: Codec, options: Options, size: Size, frames = 1): Cost {
  const pixels = areaOf(size) * frames;
  const searches = isLossy(format.writer, options);
  const forAuto = searches && typeof options.quality === 'string' ? MOST_AUTO_ENCODES : 1;
  const tries = forAuto + (searches && (options.maxBytes ?? Infinity) < pixels ? BISECTIONS - 1 : 0);
  const again = tries > 1 ? `, ${tries} times over for ${tries > forAuto ? 'maxBytes' : 'quality=auto'}` : '';
  const rate =
    format.writer?.cost?.(size, choicesFor(format, options))?.nanosecondsPerPixel ??
    USUAL_NANOSECONDS_PER_PIXEL;
  return {
    cause: `encoding ${described(size, frames)} as ${format.title}${again}`,
    nanoseconds: pixels * tries * rate,
  };
}

export const secondsFor = (costs: readonly Cost[]): number =>
  costs.reduce((sum, { nanoseconds }) => sum + nanoseconds, 0) / 1e9;

export function checkCosts(costs: readonly Cost[], { maxSeconds }: Limits): void {
  const seconds = secondsFor(costs);
  if (seconds <= maxSeconds) return;
  const { cause } = costs.reduce((most, cost) => (cost.nanoseconds > most.nanoseconds ? cost : most));
  throw new TruesizeError(
    'too_costly',
    `The job would take at least ${Math.ceil(seconds)} seconds; the time limit is ${maxSeconds}. Most of that is ${cause}.`,
  );
}

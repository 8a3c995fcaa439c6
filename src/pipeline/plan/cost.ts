import { TruesizeError } from '../../base/errors.ts';
import { LAYOUTS } from '../../base/layout.ts';
import type { Size } from '../../base/raster.ts';
import type { Codec } from '../../codecs/codec.ts';
import type { Options } from '../../options/options.ts';
import { MOST_AUTO_ENCODES } from '../../options/quality.ts';
import type { Limits } from '../limits.ts';
import { colourLimit } from './colours.ts';
import { isLossy } from './format.ts';
import { passesOf } from './passes.ts';
import type { SourceFacts } from './source.ts';
import type { Work } from './work.ts';

// Every rate here is in nanoseconds, and errs low as `Reader.nanosecondsPerPixel` does.

/** A part of a job's work. `cause` completes "Most of that is …". */
export interface Cost {
  readonly cause: string;
  readonly nanoseconds: number;
}

const [PER_PRODUCT, PER_WEIGHT] = [0.08, 20];

/** For each pixel. */
const [PLAIN_CODEC, REPROJECTING, ANGLE, QUANTISING, DIFFUSING] = [3, 10, 60, 40, 120];

/** `maxBytes` bisects the hundred qualities, unless it allows a byte a pixel and the first try may well fit. */
const BISECTIONS = 7;

const areaOf = ({ width, height }: Size): number => width * height;

function described({ width, height }: Size, frames: number): string {
  return `${width} by ${height} pixels${frames > 1 ? ` in ${frames} frames` : ''}`;
}

export function encodingCost(format: Codec, options: Options, size: Size, frames = 1): Cost {
  const pixels = areaOf(size) * frames;
  const searches = isLossy(format.writer, options);
  const forAuto = searches && typeof options.quality === 'string' ? MOST_AUTO_ENCODES : 1;
  const tries = forAuto + (searches && (options.maxBytes ?? Infinity) < pixels ? BISECTIONS - 1 : 0);
  const again = tries > 1 ? `, ${tries} times over for ${tries > forAuto ? 'maxBytes' : 'quality=auto'}` : '';
  return {
    cause: `encoding ${described(size, frames)} as ${format.title}${again}`,
    nanoseconds: pixels * tries * (format.writer?.cost?.(size, options)?.nanosecondsPerPixel ?? PLAIN_CODEC),
  };
}

export function costsOf(options: Options, { codec, header }: SourceFacts, work: Work): Cost[] {
  const { output, resized, angle } = work.geometry;
  const frames = work.animation ? header.frames : 1;
  const perPixel = (what: string, size: Size, rate: number): Cost => ({
    cause: `${what} ${described(size, frames)}`,
    nanoseconds: areaOf(size) * frames * rate,
  });
  const quantises = LAYOUTS[work.layout].indexBits || colourLimit(options);
  return [
    perPixel(
      `decoding ${codec.title} of`,
      work.decoding.size ?? header,
      codec.reader?.nanosecondsPerPixel ?? PLAIN_CODEC,
    ),
    ...passesOf(options, work).map(({ name, weighed, products }) => ({
      cause: `${name} for ${described(output, frames)}`,
      nanoseconds: weighed * PER_WEIGHT + frames * products * header.channels * PER_PRODUCT,
    })),
    perPixel('reprojecting to', resized, work.projection ? REPROJECTING : 0),
    perPixel('angle for', output, angle === 0 ? 0 : ANGLE),
    perPixel(
      'choosing colours for',
      output,
      quantises ? QUANTISING + (options.dither === 'fs' ? DIFFUSING : 0) : 0,
    ),
    encodingCost(work.format, options, output, frames),
  ];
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

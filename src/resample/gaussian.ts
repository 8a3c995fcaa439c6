import { LRUCache } from 'lru-cache';
import { clamp } from '../base/clamp.ts';
import { isOpaque } from '../base/opacity.ts';
import { type Raster, type SampleType, sampleTypeOf } from '../base/raster.ts';
import { type PixelShape, rowsOf } from '../base/rows.ts';
import { type Axis, tapRange, wholeAxis } from './axis.ts';
import { type CoreCost, coreCost } from './cost.ts';
import { modulo, Slots } from './edges.ts';
import type { Kernel } from './kernel.ts';
import { gaussian } from './kernels.ts';
import { resampleWhole } from './row-loop.ts';
import { chooseStrategy } from './strategy.ts';
import type { Weights } from './weights.ts';

/*
 * Two Gaussians in a row make a wider one, and what the first leaves is so smooth that few samples hold it. So a wide blur
 * reduces the picture with one half and enlarges it with the other, and costs the same at any width.
 */

/** A raster's own axes, unscaled, which carry its edge rules. */
export interface Surface {
  readonly x: Axis;
  readonly y: Axis;
  readonly linear: boolean;
}

/** The samples between the halves lie this share of the whole sigma apart. What that aliases is a few millionths of white. */
const SPACING = 1 / 1.6;
/** Below this sigma, one pass is quicker. */
const LEAST_SPLIT = 3.5;

/** In sigmas. What lies further out adds up to a tenth of a level. */
const reachFor = (type: SampleType): number => (type === 'uint8' ? 3.6 : 5);

/** The core keeps a kernel's tables for as long as it is given the same kernel. */
const kernels = new LRUCache<string, Kernel>({ max: 16 });

function kernelFor(sigma: number, type: SampleType): Kernel {
  const key = `${sigma} ${type}`;
  const kernel = kernels.get(key) ?? gaussian(sigma, reachFor(type));
  kernels.set(key, kernel);
  return kernel;
}

/** Rows beyond a pole are half a turn round, and that may fall anywhere between the few samples. */
const splits = (sigma: number, { x, y }: Omit<Surface, 'linear'>): boolean =>
  sigma >= LEAST_SPLIT &&
  [x, y].every(
    (axis) =>
      axis.edge === 'none' ||
      (axis.edge === 'wrap' && axis.min === undefined && axis.max === undefined && sigma < axis.length),
  );

/** A table of `count` outputs from an axis of `length`. Each has taps from one position to another, which are scaled to sum to one. */
function tableOf(
  { edge }: Axis,
  length: number,
  count: number,
  span: (output: number) => [from: number, to: number],
  weight: (output: number, position: number) => number,
): Weights & { sums: Float64Array } {
  const [first, offsets, sums] = [new Int32Array(count), new Int32Array(count + 1), new Float64Array(count)];
  let mostTaps = 0;
  for (let output = 0; output < count; output++) {
    const [from, to] = span(output);
    first[output] = from;
    offsets[output + 1] = offsets[output] + to - from + 1;
    mostTaps = Math.max(mostTaps, to - from + 1);
  }
  const values = new Float64Array(offsets[count]);
  for (let output = 0; output < count; output++) {
    const [start, end] = [offsets[output], offsets[output + 1]];
    for (let tap = start; tap < end; tap++) {
      values[tap] = weight(output, first[output] + tap - start);
      sums[output] += values[tap];
    }
    for (let tap = start; tap < end; tap++) values[tap] /= sums[output];
  }
  return { slots: new Slots(edge, length, 0), first, offsets, values, mostTaps, sums };
}

/**
 * The two halves along one axis. At a plain edge the samples go on outside the picture, and each counts by how much of the
 * picture it has seen. The result is then the one pass's, whose taps end at the edge.
 */
function halvesAlong(
  axis: Axis,
  sigma: number,
  type: SampleType,
): { down: Weights; up: Weights; samples: number } {
  const { length, edge } = axis;
  const { radius, weight } = kernelFor(sigma * Math.SQRT1_2, type);
  const [min, max] = tapRange(axis);
  const inside = Math.ceil(length / (sigma * SPACING));
  const spacing = edge === 'wrap' ? length / inside : sigma * SPACING;
  const start = edge === 'wrap' ? 0 : min - radius + 1;
  const samples = edge === 'wrap' ? inside : 1 + Math.floor((max - min + 2 * radius - 3) / spacing);
  const [lowest, highest] = edge === 'wrap' ? [-Infinity, Infinity] : [0, samples - 1];
  const placeOf = (sample: number) => start + sample * spacing;
  const down = tableOf(
    axis,
    length,
    samples,
    (sample) => [
      Math.max(min, Math.ceil(placeOf(sample) - radius)),
      Math.min(max - 1, Math.floor(placeOf(sample) + radius)),
    ],
    (sample, pixel) => weight(pixel - placeOf(sample)),
  );
  const centreOf = (pixel: number) => clamp(pixel, min, max - 1);
  const up = tableOf(
    axis,
    samples,
    length,
    (pixel) => [
      Math.max(lowest, Math.ceil((centreOf(pixel) - radius - start) / spacing)),
      Math.min(highest, Math.floor((centreOf(pixel) + radius - start) / spacing)),
    ],
    (pixel, sample) => weight(centreOf(pixel) - placeOf(sample)) * down.sums[modulo(sample, samples)],
  );
  return { down, up, samples };
}

export function blur(raster: Raster, sigma: number, surface: Surface): Raster {
  const type = sampleTypeOf(raster.data);
  const job = { ...surface, kernel: kernelFor(sigma, type), weighted: !isOpaque(raster), type };
  const rows = rowsOf(raster);
  if (!splits(sigma, surface)) return resampleWhole(rows, chooseStrategy(rows, job));
  const [across, down] = [surface.x, surface.y].map((axis) => halvesAlong(axis, sigma, type));
  const reducing = {
    ...job,
    x: wholeAxis(raster.width, across.samples),
    y: wholeAxis(raster.height, down.samples),
    type: type === 'uint8' ? 'uint16' : 'float32',
    tables: { columns: across.down, lines: down.down },
  } as const;
  const few = rowsOf(resampleWhole(rows, chooseStrategy(rows, reducing)));
  const enlarging = {
    ...job,
    x: wholeAxis(across.samples, raster.width),
    y: wholeAxis(down.samples, raster.height),
    tables: { columns: across.up, lines: down.up },
  };
  return resampleWhole(few, chooseStrategy(few, enlarging));
}

/** The two halves together cost about as much as one pass of half the least sigma that is split. */
export const blurCost = (
  sigma: number,
  surface: Omit<Surface, 'linear'>,
  { channels, type }: Pick<PixelShape, 'channels' | 'type'>,
): CoreCost =>
  coreCost(surface.x, surface.y, kernelFor(splits(sigma, surface) ? LEAST_SPLIT / 2 : sigma, type), channels);

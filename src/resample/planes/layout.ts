import type { Axis } from '../axis.ts';
import { modulo } from '../edges.ts';
import { BLOCK, type BlockLayout, type Sampling } from './image.ts';

/**
 * The least reduction at which 1, 2, 3… frequencies of a block are enough. From there on, Lanczos 3 aliases within
 * 1.5 dB of what it does on all eight, and differs from that by less than -33 dB on any wave that it passes.
 */
const LEAST_REDUCTIONS = [44, 10, 5, 3.3, 2.4, 2.1, 1.8, 0];

/** One axis of one plane, on its way to the output. */
export interface PlaneAxis extends Sampling {
  readonly axis: Axis;
  readonly transformed: boolean;
  /** The output plane has a sample for every two pixels. */
  readonly halved: boolean;
}

export const samplesAlong = ({ axis, step }: PlaneAxis): number => Math.ceil(axis.length / step);

/** Which neighbour of a pixel's own sample is mixed into it: -1, 1, or 0 for none. `last` is the last sample. */
export function smoothingPartner({ smooth }: Sampling, pixel: number, last: number): number {
  if (!smooth || pixel === 0 || pixel === 2 * last + 1) return 0;
  return pixel % 2 ? 1 : -1;
}

function samplesFor(plane: PlaneAxis, pixel: number): number[] {
  const own = Math.floor(pixel / plane.step);
  return [own, own + smoothingPartner(plane, pixel, samplesAlong(plane) - 1)];
}

/**
 * Finds the blocks that an edge or a crop cuts. They keep all their frequencies, because with fewer the weights would
 * let in what lies beyond the cut: the encoder's padding, or what the crop leaves out.
 */
function cutBlocks(plane: PlaneAxis): number[] {
  const { length, min, max } = plane.axis;
  const isWhole = samplesAlong(plane) % BLOCK === 0;
  const lastPixels = [min, max === undefined ? max : max - 1, isWhole ? undefined : length - 1];
  return lastPixels
    .flatMap((pixel) => (pixel === undefined ? [] : samplesFor(plane, modulo(pixel, length))))
    .map((sample) => Math.floor(sample / BLOCK));
}

/** For pixels from `from` up to `to`. Every block's slots are a multiple of `alignment`. */
export function layOutBlocks(
  plane: PlaneAxis,
  [from, to]: readonly [number, number],
  alignment: 1 | 2,
): BlockLayout {
  const { axis, step, halved } = plane;
  const reduction = (axis.extent / axis.size / step) * (halved ? 2 : 1);
  const frequencies = plane.transformed
    ? 1 + LEAST_REDUCTIONS.findIndex((least) => reduction >= least)
    : BLOCK;
  const kept = new Uint8Array(Math.ceil(samplesAlong(plane) / BLOCK));
  const first = Math.floor(Math.min(...samplesFor(plane, from)) / BLOCK);
  const last = Math.floor(Math.max(...samplesFor(plane, to - 1)) / BLOCK);
  kept.fill(frequencies, first, last + 1);
  for (const block of cutBlocks(plane)) kept[block] &&= BLOCK;
  return layoutKeeping(kept, alignment);
}

export function layoutKeeping(kept: Uint8Array, alignment: 1 | 2): BlockLayout {
  const starts = new Int32Array(kept.length + 1);
  for (let block = 0; block < kept.length; block++)
    starts[block + 1] = starts[block] + Math.ceil(kept[block] / alignment) * alignment;
  starts[kept.length] += starts[kept.length] % 2;
  return { kept, starts };
}

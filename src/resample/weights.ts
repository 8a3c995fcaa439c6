import { LRUCache } from 'lru-cache';
import { type Axis, tapRange } from './axis.ts';
import { Slots } from './edges.ts';
import type { Kernel } from './kernel.ts';

/** Output pixel `i` is the sum of consecutive slots from `first[i]`, times `values[offsets[i]]` onwards. */
export interface Weights {
  readonly slots: Slots;
  readonly first: Int32Array;
  /** One more entry than there are output pixels. */
  readonly offsets: Int32Array;
  /** The weights. Those of each output pixel sum to one. */
  readonly values: Float64Array;
  readonly mostTaps: number;
}

/** A sinc's zeros come out as about 1e-17. Taking them as zero lets an unscaled axis have a single tap. */
const NEGLIGIBLE = 1e-12;

function centreOf(axis: Axis, pixel: number, min: number, max: number): number {
  // One division, so that a centre exactly between two pixels stays exact.
  const centre = axis.start + ((2 * pixel + 1) * axis.extent) / (2 * axis.size) - 0.5;
  // A shift can uncover places with no taps worth renormalising. They repeat the edge pixel.
  if (centre < min - 0.5) return min;
  return centre > max - 0.5 ? max - 1 : centre;
}

function computeWeights(axis: Axis, otherLength: number, kernel: Kernel): Weights {
  const slots = new Slots(axis.edge, axis.length, otherLength);
  const [min, max] = tapRange(axis);
  const stretch = kernel.picks ? 1 : Math.max(1, axis.extent / axis.size);
  const aligned = kernel.copiesAligned && axis.extent === axis.size && Number.isInteger(axis.start);
  const reach = aligned ? 0 : kernel.radius * stretch;
  const pitch = axis.mirrored ? -stretch : stretch;
  const slotsPerPosition = axis.edge === 'pinch' ? 2 : 1;
  const taps = new Float64Array(Math.min(slots.period, (Math.ceil(2 * reach) + 1) * slotsPerPosition));
  const values = new Float64Array(axis.size * taps.length);
  const first = new Int32Array(axis.size);
  const offsets = new Int32Array(axis.size + 1);
  let mostTaps = 0;

  for (let pixel = 0; pixel < axis.size; pixel++) {
    const centre = centreOf(axis, pixel, min, max);
    const from = Math.max(min, Math.ceil(centre - reach));
    const to = Math.min(max - 1, Math.floor(centre + reach));
    const base = slots.firstOf(from);
    let sum = 0;
    taps.fill(0);
    for (let position = from, slot = base; position <= to; position++) {
      const next = slots.firstOf(position + 1);
      const weight = kernel.weight((position - centre) / pitch);
      const share = weight / (next - slot);
      sum += weight;
      // A kernel wider than the image laps it. Folding the laps bounds the taps by the image.
      for (; slot < next; slot++) taps[(slot - base) % slots.period] += share;
    }
    // A half-open kernel, centred exactly on the image's border, touches only the pixel outside.
    if (sum === 0) taps[0] = sum = 1;

    let [lead, end] = [0, taps.length];
    while (Math.abs(taps[lead] / sum) < NEGLIGIBLE) lead++;
    while (Math.abs(taps[end - 1] / sum) < NEGLIGIBLE) end--;
    for (let k = lead; k < end; k++) values[offsets[pixel] + k - lead] = taps[k] / sum;
    first[pixel] = base + lead;
    offsets[pixel + 1] = offsets[pixel] + end - lead;
    mostTaps = Math.max(mostTaps, end - lead);
  }
  return { slots, first, offsets, values: values.subarray(0, offsets[axis.size]), mostTaps };
}

/** A site's pictures come in few sizes, so tables are met again. */
const recent = new LRUCache<string, { kernel: Kernel; weights: Weights }>({
  maxSize: 4 * 2 ** 20,
  sizeCalculation: ({ weights }) => weights.values.buffer.byteLength + 2 * weights.offsets.byteLength,
});

export function weightsFor(axis: Axis, otherLength: number, kernel: Kernel): Weights {
  const key = JSON.stringify([axis, otherLength, kernel.radius, kernel.weight(0.3)]);
  const known = recent.get(key);
  if (known?.kernel === kernel) return known.weights;
  const weights = computeWeights(axis, otherLength, kernel);
  recent.set(key, { kernel, weights });
  return weights;
}

/** The slots that the output pixels from `from` up to `to` read, the end excluded. */
export function slotRange({ first, offsets }: Weights, from: number, to: number): [number, number] {
  let [min, max] = [Infinity, -Infinity];
  for (let pixel = from; pixel < to; pixel++) {
    min = Math.min(min, first[pixel]);
    max = Math.max(max, first[pixel] + offsets[pixel + 1] - offsets[pixel]);
  }
  return [min, max];
}

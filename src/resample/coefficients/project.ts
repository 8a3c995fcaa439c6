import { BATCH } from '../engine.ts';
import { slotRange, type Weights } from '../weights.ts';
import { BLOCK, type BlockLayout } from './image.ts';
import { type PlaneAxis, samplesFor } from './layout.ts';

/*
 * The inverse transform, the enlarging of chroma, the resampling and the halving of chroma for the output are all
 * linear, and all work on one axis at a time. Their product is therefore one table of weights on coefficients, and no
 * pixel of the source need ever be made. A smooth filter gives high frequencies next to no weight, so those are left out.
 */

/** 16-bit weights on pairs of neighbouring slots. */
export interface FixedWeights {
  /**
   * For each output, the number of its first pair of weights and of its first pair of slots; and then one more of the
   * former. Empty outputs fill out the last `BATCH`.
   */
  readonly spans: Int32Array;
  readonly values: Int16Array;
  /** A weight of one is two to this power. */
  readonly bits: number;
}

/** Gives the source pixel that a slot stands for, counted on through every lap of a wrapped axis; or none. */
export type PixelOfSlot = (slot: number) => number | undefined;

/** T.81, A.3.3: each frequency's value at each sample of a block. */
const BASIS = new Float64Array(BLOCK * BLOCK).map((_, i) => {
  const [frequency, sample] = [Math.floor(i / BLOCK), i % BLOCK];
  return (
    Math.cos(((2 * sample + 1) * frequency * Math.PI) / (2 * BLOCK)) * (frequency ? 0.5 : Math.sqrt(1 / 8))
  );
});

const OWN_SHARE = 3 / 4;
const LARGEST_WEIGHT = 32766;
const UNUSED = -1;

/** For each slot from `from`, its two samples. They count from the start of `firstLap`, in whole blocks to a lap. */
function samplesOfSlots(
  plane: PlaneAxis,
  lapSamples: number,
  [from, to]: number[],
  pixelOf: PixelOfSlot,
  firstLap: number,
) {
  const { length } = plane.axis;
  const samples = new Int32Array(2 * (to - from)).fill(UNUSED);
  for (let slot = from; slot < to; slot++) {
    const pixel = pixelOf(slot);
    if (pixel === undefined) continue;
    const lap = Math.floor(pixel / length);
    const [own, other] = samplesFor(plane, pixel - lap * length);
    samples[2 * (slot - from)] = (lap - firstLap) * lapSamples + own;
    samples[2 * (slot - from) + 1] = (lap - firstLap) * lapSamples + other;
  }
  return samples;
}

/** The pixels that an output of the plane averages. Pairs are counted from the end that is displayed first. */
function pixelsOf(
  { halved, axis: { size, mirrored } }: PlaneAxis,
  output: number,
): [from: number, to: number] {
  if (!halved) return [output, output + 1];
  const from = 2 * output - (mirrored ? size % 2 : 0);
  return [Math.max(0, from), Math.min(size, from + 2)];
}

export const outputsAlong = ({ axis, halved }: PlaneAxis): number => Math.ceil(axis.size / (halved ? 2 : 1));

/**
 * The mean of `weights` under each of `readings`, on a plane's coefficients. Its first slots all lie in the layout,
 * and on a wrapped axis the rest may run on past its end.
 */
export function projectWeights(
  weights: Weights,
  readings: readonly PixelOfSlot[],
  plane: PlaneAxis,
  { kept, starts }: BlockLayout,
  mostBits: number,
): FixedWeights {
  const { first, offsets, values } = weights;
  const range = slotRange(weights, 0, first.length);
  const firstLap = Math.min(0, Math.floor(range[0] / plane.axis.length));
  const maps = readings.map((pixelOf) =>
    samplesOfSlots(plane, kept.length * BLOCK, range, pixelOf, firstLap),
  );
  const onSamples = new Float64Array(
    (2 - firstLap + Math.max(0, Math.ceil(range[1] / plane.axis.length))) * kept.length * BLOCK,
  );
  const outputs = outputsAlong(plane);
  const spans = new Int32Array(2 * Math.ceil(outputs / BATCH) * BATCH + 1);
  const exact: number[] = [];
  const flatAt: number[] = [];

  for (let output = 0; output < outputs; output++) {
    const [from, to] = pixelsOf(plane, output);
    const share = 1 / ((to - from) * maps.length);
    let [low, high] = [onSamples.length, UNUSED];
    for (const samples of maps) {
      for (let pixel = from; pixel < to; pixel++) {
        for (
          let tap = offsets[pixel], at = 2 * (first[pixel] - range[0]);
          tap < offsets[pixel + 1];
          tap++, at += 2
        ) {
          const own = samples[at];
          const other = samples[at + 1];
          if (own === UNUSED) continue;
          onSamples[own] += values[tap] * share * OWN_SHARE;
          onSamples[other] += values[tap] * share * (1 - OWN_SHARE);
          low = Math.min(low, own, other);
          high = Math.max(high, own, other);
        }
      }
    }
    spans[2 * output] = exact.length / 2;
    if (high === UNUSED) continue;
    const firstSlot = starts[Math.floor(low / BLOCK) % kept.length];
    spans[2 * output + 1] = firstSlot >> 1;
    if (firstSlot % 2) exact.push(0);
    for (let at = low - (low % BLOCK); at <= high; at += BLOCK) {
      const block = (at / BLOCK) % kept.length;
      flatAt.push(exact.length);
      for (let frequency = 0; frequency < starts[block + 1] - starts[block]; frequency++) {
        let sum = 0;
        if (frequency < kept[block])
          for (let i = 0; i < BLOCK; i++) sum += onSamples[at + i] * BASIS[BLOCK * frequency + i];
        exact.push(sum);
      }
      for (let i = 0; i < BLOCK; i++) onSamples[at + i] = 0;
    }
    if (exact.length % 2) exact.push(0);
  }
  for (let at = 2 * outputs; at < spans.length; at += 2) spans[at] = exact.length / 2;
  return { spans, ...rounded(exact, flatAt, mostBits) };
}

/**
 * As finely as the largest weight allows. Those at `flatAt` weigh blocks' means, and rounding their running total keeps
 * flat colour flat.
 */
function rounded(
  exact: readonly number[],
  flatAt: readonly number[],
  mostBits: number,
): Omit<FixedWeights, 'spans'> {
  let largest = 0;
  for (const weight of exact) largest = Math.max(largest, Math.abs(weight));
  const bits = Math.min(mostBits, Math.floor(Math.log2(LARGEST_WEIGHT / largest)));
  const [one, values] = [2 ** bits, new Int16Array(exact.length)];
  for (let i = 0; i < exact.length; i++) values[i] = Math.round(exact[i] * one);
  let [total, given] = [0, 0];
  for (const at of flatAt) {
    total += exact[at] * one;
    values[at] = Math.round(total) - given;
    given += values[at];
  }
  return { values, bits };
}

import { BATCH, FRACTION } from '../engine.ts';
import { slotRange, type Weights } from '../weights.ts';
import { BLOCK, type BlockLayout, SAMPLE_SCALE } from './image.ts';
import { type PlaneAxis, samplesAlong, smoothingPartner } from './layout.ts';

/*
 * The inverse transform, the enlarging of chroma, the resampling and the halving of chroma for the output are all
 * linear, and all work on one axis at a time. Their product is therefore one table of weights on coefficients, and no
 * pixel of the source need ever be made. A smooth filter gives high frequencies next to no weight, so those are left out.
 */

/** 16-bit weights on pairs of neighbouring slots. */
export interface FixedWeights {
  /**
   * For each output, the index of its first pair of weights and of its first pair of slots. One more index of weights
   * marks the end. Empty outputs fill out the last `BATCH`.
   */
  readonly spans: Int32Array;
  readonly values: Int16Array;
}

/** Gives the source pixel that a slot stands for, or undefined. On a wrapped axis, the count goes on through every lap. */
export type PixelOfSlot = (slot: number) => number | undefined;

/** T.81, A.3.3. Each frequency's value at each sample of a block. All are under a half, so every weight is under one. */
const BASIS = new Float64Array(BLOCK * BLOCK).map((_, i) => {
  const [frequency, sample] = [Math.floor(i / BLOCK), i % BLOCK];
  return (
    Math.cos(((2 * sample + 1) * frequency * Math.PI) / (2 * BLOCK)) * (frequency ? 0.5 : Math.sqrt(1 / 8))
  );
});

const ONE = 2 ** FRACTION.weights;

const toFixed = (weight: number): number => Math.floor(weight * ONE + 0.5) | 0;

const OWN_SHARE = 3 / 4;
const NONE = -1;

export const outputsAlong = ({ axis, halved }: PlaneAxis): number => Math.ceil(axis.size / (halved ? 2 : 1));

/**
 * One output's weights on the plane's samples. The samples are counted on through every lap, and a lap is a whole
 * number of blocks.
 */
class SampleWeights {
  readonly values: Float64Array;
  low = 0;
  high = NONE;
  readonly #weights: Weights;
  readonly #firstSlot: number;
  /** For each reading and each slot, its own sample and its partner in smoothing. */
  readonly #samples: Int32Array[];

  constructor(weights: Weights, readings: readonly PixelOfSlot[], plane: PlaneAxis, blocks: number) {
    const { length } = plane.axis;
    const [from, to] = slotRange(weights, 0, weights.first.length);
    const firstLap = Math.min(0, Math.floor(from / length));
    const last = samplesAlong(plane) - 1;
    this.#weights = weights;
    this.#firstSlot = from;
    this.values = new Float64Array((1 - firstLap + Math.max(1, Math.ceil(to / length))) * blocks * BLOCK);
    this.#samples = readings.map((pixelOf) => {
      const samples = new Int32Array(2 * (to - from)).fill(NONE);
      for (let slot = from, at = 0; slot < to; slot++, at += 2) {
        const position = pixelOf(slot);
        if (position === undefined) continue;
        const lap = Math.floor(position / length);
        const pixel = position - lap * length;
        samples[at] = (lap - firstLap) * blocks * BLOCK + Math.floor(pixel / plane.step);
        samples[at + 1] = samples[at] + smoothingPartner(plane, pixel, last);
      }
      return samples;
    });
  }

  /** Sets them to the mean of these pixels' weights, under all readings. */
  gather(from: number, to: number): void {
    const { first, offsets, values: taps } = this.#weights;
    const { values } = this;
    const share = 1 / ((to - from) * this.#samples.length);
    let low = values.length;
    let high = NONE;
    values.fill(0, this.low, this.high + 1);
    for (const samples of this.#samples) {
      for (let pixel = from; pixel < to; pixel++) {
        for (
          let tap = offsets[pixel], at = 2 * (first[pixel] - this.#firstSlot);
          tap < offsets[pixel + 1];
          tap++, at += 2
        ) {
          const own = samples[at];
          const partner = samples[at + 1];
          if (own === NONE) continue;
          values[own] += taps[tap] * share * OWN_SHARE;
          values[partner] += taps[tap] * share * (1 - OWN_SHARE);
          low = Math.min(low, own, partner);
          high = Math.max(high, own, partner);
        }
      }
    }
    this.low = low;
    this.high = high;
  }
}

function weightOn(frequency: number, values: Float64Array, block: number): number {
  let sum = 0;
  for (let i = 0; i < BLOCK; i++) sum += values[block + i] * BASIS[BLOCK * frequency + i];
  return sum;
}

/** Appends the output's weights on coefficients, filled out to whole pairs of slots, and gives the first pair. */
function onFrequencies(
  { values, low, high }: SampleWeights,
  { kept, starts }: BlockLayout,
  fixed: number[],
): number {
  const firstSlot = starts[Math.floor(low / BLOCK) % kept.length];
  if (firstSlot % 2) fixed.push(0);
  // Rounding the running total of the weights on blocks' means keeps flat colour flat.
  let total = 0;
  for (let at = low - (low % BLOCK); at <= high; at += BLOCK) {
    const block = ((at / BLOCK) | 0) % kept.length;
    const mean = weightOn(0, values, at);
    fixed.push(toFixed(total + mean) - toFixed(total));
    total += mean;
    for (let frequency = 1; frequency < starts[block + 1] - starts[block]; frequency++)
      fixed.push(frequency < kept[block] ? toFixed(weightOn(frequency, values, at)) : 0);
  }
  if (fixed.length % 2) fixed.push(0);
  return firstSlot >> 1;
}

/** The same for untransformed samples. Each of the two passes divides by the square root of `SAMPLE_SCALE`. */
function onPlainSamples(
  { values, low, high }: SampleWeights,
  { kept, starts }: BlockLayout,
  fixed: number[],
): number {
  for (let at = low & ~1, total = 0; at <= (high | 1); at++) {
    const weight = values[at] / Math.sqrt(SAMPLE_SCALE);
    fixed.push(toFixed(total + weight) - toFixed(total));
    total += weight;
  }
  return (starts[Math.floor(low / BLOCK) % kept.length] + (low % BLOCK)) >> 1;
}

/**
 * The mean of `weights` under each of `readings`, on a plane's coefficients. Its first slots all lie in the layout,
 * and on a wrapped axis the rest may run on past its end.
 */
export function projectWeights(
  weights: Weights,
  readings: readonly PixelOfSlot[],
  plane: PlaneAxis,
  layout: BlockLayout,
): FixedWeights {
  const { size, mirrored } = plane.axis;
  const onSamples = new SampleWeights(weights, readings, plane, layout.kept.length);
  const outputs = outputsAlong(plane);
  const spans = new Int32Array(2 * Math.ceil(outputs / BATCH) * BATCH + 1);
  const fixed: number[] = [];
  // Pixels are paired from the end that is displayed first.
  const pixelsEach = plane.halved ? 2 : 1;
  const lead = mirrored ? size % pixelsEach : 0;
  for (let output = 0; 2 * output < spans.length; output++) {
    spans[2 * output] = fixed.length / 2;
    if (output >= outputs) continue;
    const from = output * pixelsEach - lead;
    onSamples.gather(Math.max(0, from), Math.min(size, from + pixelsEach));
    if (onSamples.high === NONE) continue;
    spans[2 * output + 1] = (plane.transformed ? onFrequencies : onPlainSamples)(onSamples, layout, fixed);
  }
  return { spans, values: new Int16Array(fixed) };
}

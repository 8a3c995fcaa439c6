import { clamp } from '../../../src/base/clamp.ts';
import { ENTRY, type Engine, LANES, LINEAR_WHITE, type Loops } from '../../../src/resample/engine.ts';
import { linearToSrgb, srgbToLinear } from '../../../src/resample/srgb.ts';
import { plainPlaneLoops } from './planes.ts';
import { plainSphereLoops } from './sphere.ts';

type View = Uint8Array | Int16Array | Uint16Array | Float32Array | Float64Array;

/** Float samples are held within this, so that no sum or power of them overflows. */
const LARGEST_FLOAT = 1e12;

const index = (view: View | Int32Array, address: number): number => address / view.BYTES_PER_ELEMENT;

function plainLoops(memory: ArrayBuffer): Loops {
  const bytes = new Uint8Array(memory);
  const words = new Uint16Array(memory);
  const signedWords = new Int16Array(memory);
  const integers = new Int32Array(memory);
  const floats = new Float32Array(memory);
  const doubles = new Float64Array(memory);

  const conversion =
    (source: View, target: View, convert: (sample: number) => number): Loops['loadBytes'] =>
    (from, to, count) => {
      for (let i = 0; i < count; i++)
        target[index(target, to) + i] = convert(source[index(source, from) + i]);
    };

  const transfer =
    (curve: (sample: number) => number): Loops['decodeSrgb'] =>
    (address, count, alphaEvery) => {
      const row = floats.subarray(index(floats, address));
      for (let i = 0; i < count; i++) if (!alphaEvery || (i + 1) % alphaEvery) row[i] = curve(row[i]);
    };

  const withAlpha = (
    address: number,
    count: number,
    channels: number,
    change: (colour: number, alpha: number) => number,
  ) => {
    const row = floats.subarray(index(floats, address));
    for (let i = 0; i < count; i += channels) {
      for (let c = 0; c < channels - 1; c++) row[i + c] = change(row[i + c], row[i + channels - 1]);
    }
  };

  const pairing =
    (convert: (sample: number) => number): Loops['pairBytes'] =>
    (upper, lower, to, count) => {
      for (let i = 0; i < count; i++) {
        words[index(words, to) + 2 * i] = convert(bytes[upper + i]);
        words[index(words, to) + 2 * i + 1] = convert(bytes[lower + i]);
      }
    };

  const vertical =
    (samples: View, factors: View, rowsPerTap = 1): Loops['verticalFloats'] =>
    (list, listEnd, count) => {
      const addressAt = (at: number) => integers[index(integers, at)];
      for (let head = list; head < listEnd; head = addressAt(head + ENTRY.next)) {
        for (let i = 0; i < count; i++) {
          let sum = 0;
          for (let tap = head + ENTRY.bytes; tap < addressAt(head + ENTRY.next); tap += ENTRY.bytes) {
            const sample = index(samples, addressAt(tap + ENTRY.row)) + i * rowsPerTap;
            const weight = index(factors, tap + ENTRY.weight);
            for (let row = 0; row < rowsPerTap; row++) sum += samples[sample + row] * factors[weight + row];
          }
          floats[index(floats, addressAt(head + ENTRY.row)) + i] =
            sum * floats[index(floats, head + ENTRY.weight)];
        }
      }
    };

  const horizontal =
    (factors: View): Loops['horizontalFloats'] =>
    (from, spans, weights, to, pixels, channels) => {
      const step = channels * LANES;
      for (let pixel = 0, weight = index(factors, weights); pixel < pixels; pixel++) {
        const first = index(floats, from) + integers[index(integers, spans) + 2 * pixel] * step;
        const taps = integers[index(integers, spans) + 2 * pixel + 1];
        for (let i = 0; i < step; i++) {
          let sum = 0;
          for (let k = 0; k < taps; k++) sum += floats[first + k * step + i] * factors[weight + k];
          floats[index(floats, to) + pixel * step + i] = sum;
        }
        weight += taps;
      }
    };

  const eachLane = (
    rows: number,
    pitch: number,
    lanes: number,
    count: number,
    visit: (inRow: number, inLane: number) => void,
  ) => {
    for (let lane = 0; lane < LANES; lane++) {
      const row = index(floats, rows + lane * pitch);
      for (let i = 0; i < count; i++) visit(row + i, index(floats, lanes) + i * LANES + lane);
    }
  };

  return {
    loadBytes: conversion(bytes, floats, (sample) => sample / 255),
    loadWords: conversion(words, floats, (sample) => sample / 65535),
    loadFloats: conversion(floats, floats, (sample) => clamp(sample || 0, -LARGEST_FLOAT, LARGEST_FLOAT)),
    loadPremultipliedBytes(from, to, count, channels) {
      for (let i = 0; i < count; i++) {
        const alpha = i - (i % channels) + channels - 1;
        floats[index(floats, to) + i] = bytes[from + i] * (i === alpha ? 255 : bytes[from + alpha]);
      }
    },
    pairBytes: pairing((sample) => sample),
    pairLinear: pairing((sample) => Math.round(srgbToLinear(sample / 255) * LINEAR_WHITE)),
    storeCodedBytes: conversion(floats, bytes, (light) => Math.round(linearToSrgb(clamp(light, 0, 1)) * 255)),
    storeBytes: conversion(floats, bytes, (sample) => Math.round(clamp(sample, 0, 1) * 255)),
    storeWords: conversion(floats, words, (sample) => Math.round(clamp(sample, 0, 1) * 65535)),
    decodeSrgb: transfer(srgbToLinear),
    encodeSrgb: transfer(linearToSrgb),
    premultiply: (row, count, channels) => withAlpha(row, count, channels, (colour, alpha) => colour * alpha),
    unpremultiply: (row, count, channels, faintest) =>
      withAlpha(row, count, channels, (colour, alpha) => (alpha > faintest ? colour / alpha : 0)),
    verticalPairs: vertical(signedWords, signedWords, 2),
    verticalFloats: vertical(floats, floats),
    verticalPrecise: vertical(floats, doubles),
    interleave: (rows, pitch, lanes, count) =>
      eachLane(rows, pitch, lanes, count, (inRow, inLane) => {
        floats[inLane] = floats[inRow];
      }),
    deinterleave: (lanes, rows, pitch, count) =>
      eachLane(rows, pitch, lanes, count, (inRow, inLane) => {
        floats[inRow] = floats[inLane];
      }),
    horizontalFloats: horizontal(floats),
    horizontalPrecise: horizontal(doubles),
    ...plainPlaneLoops(memory),
    ...plainSphereLoops(memory),
  };
}

/** The arithmetic of the SIMD engine, stated a sample at a time. Tests hold the two together. */
export const plainEngine: Engine = (bytes) => {
  const memory = new ArrayBuffer(bytes);
  return { loops: plainLoops(memory), memory, start: 0 };
};

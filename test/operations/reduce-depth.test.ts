import { describe, expect, it } from 'vitest';
import { DITHERS, screenFor } from '../../src/operations/dither.ts';
import { reduceDepth } from '../../src/operations/reduce-depth.ts';
import { noise, painted, pixelAt } from '../support/images.ts';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const distinct = (values) => [...new Set(values)].sort((a, b) => a - b);
const ramp = painted(256, 16, 1, 'uint8', (x) => x / 255);
const flat = (value, type = 'float32', side = 192) => painted(side, side, 1, type, () => value);

describe('reduceDepth', () => {
  it.each(DITHERS)('spreads the levels from black to white with dither %s', (dither) => {
    expect(distinct(reduceDepth(ramp, { type: 'uint8', bits: 2, dither }).data)).toEqual([0, 85, 170, 255]);
    expect(distinct(reduceDepth(ramp, { type: 'uint16', bits: 1, dither }).data)).toEqual([0, 65535]);
  });

  it('rounds to the nearest level', () => {
    const { data } = reduceDepth(ramp, { type: 'uint8', bits: 2, dither: 'none' });
    expect([42, 43, 127, 128, 212, 213].map((x) => data[x])).toEqual([0, 85, 85, 170, 170, 255]);
  });

  it('gives each channel its own depth', () => {
    const { data } = reduceDepth(noise(64, 64), { type: 'uint8', bits: [5, 6, 5], dither: 'fs' });
    const levels = [0, 1, 2].map((channel) => distinct(data.filter((_, i) => i % 3 === channel)).length);
    expect(levels).toEqual([32, 64, 32]);
  });

  it.each(DITHERS)('leaves samples that are already on a level alone with dither %s', (dither) => {
    for (const type of ['uint16', 'float32']) {
      const half = painted(64, 256, 1, type, (x, y) => (x < 32 ? 0.3333 : y / 255));
      const result = reduceDepth(half, { type: 'uint8', bits: 8, dither });
      for (let y = 0; y < 256; y++)
        expect(distinct(result.data.subarray(y * 64 + 32, y * 64 + 64))).toEqual([y]);
    }
  });

  it.each(DITHERS)('clips float samples, and takes NaN as black, with dither %s', (dither) => {
    const wild = painted(4, 1, 1, 'float32', (x) => [-3, Number.NaN, 7, Number.POSITIVE_INFINITY][x]);
    expect([...reduceDepth(wild, { type: 'uint8', bits: 3, dither }).data]).toEqual([0, 0, 255, 255]);
  });

  it('does nothing when no precision is dropped', () => {
    expect(reduceDepth(ramp, { type: 'uint8', bits: 12, dither: 'fs' })).toBe(ramp);
  });
});

describe('Floyd–Steinberg', () => {
  it.each([0.02, 0.1, 0.3, 0.5, 0.77, 0.95])('keeps a flat %f, up to each edge', (tone) => {
    const result = reduceDepth(flat(tone), { type: 'uint8', bits: 1, dither: 'fs' });
    const band = (inside) => mean(result.data.filter((_, i) => inside(i % 192, Math.floor(i / 192)))) / 255;
    expect(band(() => true)).toBeCloseTo(tone, 3);
    for (const edge of [(x) => x < 6, (x) => x >= 186, (_, y) => y < 6, (_, y) => y >= 186]) {
      expect(Math.abs(band(edge) - tone)).toBeLessThan(0.012);
    }
  });

  it.each([
    [1, 500],
    [500, 1],
    [2, 250],
  ])('keeps the mean of a %i by %i strip', (width, height) => {
    const strip = painted(width, height, 1, 'float32', () => 0.3);
    expect(mean(reduceDepth(strip, { type: 'uint8', bits: 1, dither: 'fs' }).data) / 255).toBeCloseTo(0.3, 2);
  });

  it('adds no colour to grey', () => {
    const grey = painted(64, 64, 3, 'uint8', (x) => x / 64);
    const { data } = reduceDepth(grey, { type: 'uint8', bits: 1, dither: 'fs' });
    expect(data.every((sample, i) => sample === data[i - (i % 3)])).toBe(true);
  });

  it('carries a 16-bit value between two 8-bit levels', () => {
    const { data } = reduceDepth(flat(100.25 / 255, 'uint16'), { type: 'uint8', bits: 8, dither: 'fs' });
    expect(distinct(data)).toEqual([100, 101]);
    expect(mean(data)).toBeCloseTo(100.25, 2);
  });
});

describe('ordered dithers', () => {
  it("uses Bayer's matrix", () => {
    const ranks = [...screenFor('bayer4').thresholds].map((value) => value * 16 - 0.5);
    expect(ranks).toEqual([0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5]);
  });

  it.each(DITHERS.slice(2))('%s repeats with its tile and is right to half a cell', (dither) => {
    const side = Number(/\d+/.exec(dither));
    for (const tone of [0.1, 0.37, 0.5, 0.9]) {
      const result = reduceDepth(flat(tone, 'float32', 48), { type: 'uint8', bits: 1, dither });
      expect(Math.abs(mean(result.data) / 255 - tone)).toBeLessThanOrEqual(0.5 / side ** 2);
      for (let i = 0; i < side; i++)
        expect(pixelAt(result, i + side, 1 + side)).toEqual(pixelAt(result, i, 1));
    }
  });

  it('clusters its dots, where Bayer scatters them', () => {
    const changes = (dither) => {
      const { data } = reduceDepth(flat(0.25), { type: 'uint8', bits: 1, dither });
      return data.filter((value, i) => value !== data[i + 1]).length;
    };
    expect(changes('cluster16')).toBeLessThan(changes('bayer16') / 3);
  });
});

import { describe, expect, it } from 'vitest';
import { KERNELS, splineKernel } from '../../src/resample/kernels.ts';
import { resample } from '../../src/resample/resample.ts';
import { sweep } from '../../tools/quality/measure.ts';
import { exactResize, worstError } from '../support/exact-resize.ts';
import { noise } from '../support/images.ts';

const NAMES = Object.keys(KERNELS);

const row = (samples) => ({ width: samples.length, height: 1, channels: 1, data: Uint8Array.from(samples) });

const resizeRow = (samples, width, kernel) => [
  ...resample(row(samples), { width, height: 1 }, { kernel }).data,
];

describe('kernel shapes', () => {
  it.each([
    ['bilinear', [1, 1 / 2, 0, 0]],
    ['bspline', [2 / 3, 23 / 48, 1 / 6, 1 / 48]],
    ['bicubic', [8 / 9, 77 / 144, 1 / 18, -5 / 144]],
    ['catmullrom', [1, 9 / 16, 0, -1 / 16]],
    ['lanczos2', [1, (4 * Math.SQRT2) / Math.PI ** 2, 0, (-4 * Math.SQRT2) / (3 * Math.PI) ** 2]],
    ['lanczos3', [1, 6 / Math.PI ** 2, 0, -4 / (3 * Math.PI ** 2)]],
    ['gaussian', [1, Math.exp(-0.5), Math.exp(-2), Math.exp(-4.5)]],
  ])('%s has its textbook values at each half pixel', (name, values) => {
    for (const [i, value] of values.entries()) expect(KERNELS[name].weight(i / 2)).toBeCloseTo(value, 12);
  });

  it.each(NAMES)('%s is symmetric, and ends at its radius', (name) => {
    const { radius, weight } = KERNELS[name];
    for (const x of sweep(0.015, radius, 0.07)) expect(weight(-x)).toBe(weight(x));
    for (const x of [radius + 1e-9, radius + 3]) expect([weight(x), weight(-x)]).toEqual([0, 0]);
  });

  it.each(NAMES.filter((name) => !/lanczos|gaussian/.test(name)))('%s sums to one at every phase', (name) => {
    for (const phase of sweep(0, 1, 1 / 32)) {
      const sum = sweep(phase - 8, 8, 1).reduce((total, x) => total + KERNELS[name].weight(x), 0);
      expect(sum).toBeCloseTo(1, 5);
    }
  });

  it('makes of each control point a narrow B-spline on either side', () => {
    const { radius, weight } = splineKernel([0, 1, 0, 0, 0, 0, 2]);
    const bumps = (x, at) => KERNELS.bspline.weight(4 * x - at) + KERNELS.bspline.weight(4 * x + at);
    expect(radius).toBe(2);
    for (const x of sweep(-2, 2, 0.025)) expect(weight(x)).toBeCloseTo(bumps(x, 1) + 2 * bumps(x, 6), 12);
  });
});

describe('kernels in the core', () => {
  it.each(['gaussian', 'box', 'bilinear', 'bspline', 'nearest'])('%s never rings', (kernel) => {
    const step = sweep(0, 39, 1).map((x) => (x < 19 ? 50 : 200));
    for (const width of [7, 17, 40, 93]) {
      const output = resizeRow(step, width, kernel);
      expect(output).toEqual(output.toSorted((a, b) => a - b));
      expect([output[0], output.at(-1)]).toEqual([50, 200]);
    }
  });

  it('averages whole blocks with box', () => {
    expect(resizeRow([0, 30, 60, 100, 110, 150], 2, 'box')).toEqual([30, 120]);
  });

  it('counts every source pixel in exactly one output pixel with box', () => {
    for (const length of sweep(2, 40, 1)) {
      // Row y has its one lit pixel at x = y.
      const data = new Float32Array(length * length).map((_, i) => Number(i % (length + 1) === 0));
      const diagonal = { width: length, height: length, channels: 1, data };
      for (const width of sweep(1, length, 1)) {
        const output = resample(diagonal, { width, height: length }, { kernel: 'box' }).data;
        const lit = sweep(0, length - 1, 1).map(
          (y) => output.subarray(y * width, (y + 1) * width).filter(Boolean).length,
        );
        expect(lit, `${length} to ${width}`).toEqual(Array(length).fill(1));
      }
    }
  });

  it('picks and repeats pixels with nearest', () => {
    expect(resizeRow([1, 2, 3, 4, 5, 6], 2, 'nearest')).toEqual([2, 5]);
    expect(resizeRow([1, 2, 3, 4], 2, 'nearest')).toEqual([2, 4]);
    expect(resizeRow([7, 90], 6, 'nearest')).toEqual([7, 7, 7, 90, 90, 90]);
  });

  it.each(NAMES.filter((name) => !/gaussian|bspline|bicubic/.test(name)))(
    '%s leaves an image alone at its own size',
    (kernel) => {
      const source = noise(19, 14, 3, 'uint16');
      expect(resample(source, { width: 19, height: 14 }, { kernel }).data).toEqual(source.data);
    },
  );

  it.each(NAMES.filter((name) => name !== 'nearest'))('%s obeys every edge rule', (kernel) => {
    const rules = ['none', 'wrap', 'pinch'];
    for (const [type, tolerance] of [
      ['uint8', 0.6],
      ['uint16', 1],
    ]) {
      const source = noise(13, 8, 3, type);
      for (const edges of rules.flatMap((x) => rules.map((y) => ({ x, y })))) {
        for (const [width, height] of [
          [5, 3],
          [29, 17],
        ]) {
          const exact = exactResize(source, width, height, { kernel: KERNELS[kernel], edges });
          const output = resample(source, { width, height }, { kernel, edges });
          expect(worstError(output, exact)).toBeLessThan(tolerance);
        }
      }
    }
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { resample } from '../../src/resample/resample.ts';
import { exactResize, worstError } from '../support/exact-resize.ts';
import { noise, painted, pixelAt } from '../support/images.ts';

const EDGES = ['none', 'wrap', 'pinch'];
const EDGE_PAIRS = EDGES.flatMap((x) => EDGES.map((y) => ({ x, y })));
const BOUNDS = { uint8: 1, uint16: 2 };
const side = fc.integer({ min: 1, max: 40 });

describe('against the definition in double precision', () => {
  it.each(EDGE_PAIRS)('holds its bounds with $x and $y edges', (edges) => {
    const cases = fc.record({
      sizes: fc.tuple(side, side, side, side),
      channels: fc.integer({ min: 1, max: 4 }),
      from: fc.constantFrom('uint8', 'uint16', 'float32'),
      type: fc.constantFrom('uint8', 'uint16'),
      kernel: fc.constantFrom('lanczos3', 'gaussian'),
      linear: fc.boolean(),
    });
    fc.assert(
      fc.property(cases, ({ sizes: [w, h, width, height], channels, from, type, kernel, linear }) => {
        const source = noise(w, h, channels, from, w * h);
        const options = { kernel, edges, linear };
        const result = resample(source, { width, height, type }, options);
        const exact = exactResize(source, width, height, options);
        expect(worstError(result, exact, 0.02)).toBeLessThanOrEqual(BOUNDS[type]);
      }),
    );
  });

  it.each([
    [3001, 5, 2, 3],
    [5, 3001, 3, 2],
    [700, 501, 1, 1],
    [2500, 300, 500, 7],
    [9000, 40, 3100, 9],
    [3, 900, 900, 3],
    [900, 3, 3, 900],
  ])(
    'holds them from %i×%i to %i×%i, where strips, pass order and precision change',
    (w, h, width, height) => {
      for (const type of ['uint8', 'uint16']) {
        for (const options of [{}, { edges: { x: 'wrap', y: 'pinch' }, linear: true }]) {
          const source = noise(w, h, 1, type);
          const result = resample(source, { width, height }, options);
          expect(worstError(result, exactResize(source, width, height, options))).toBeLessThan(0.75);
        }
      }
    },
  );

  it('leaves float output unclipped', () => {
    const step = painted(20, 1, 1, 'uint8', (x) => (x < 10 ? 0 : 1));
    const result = resample(step, { width: 53, height: 1, type: 'float32' });
    expect(Math.min(...result.data)).toBeLessThan(-0.05);
    expect(Math.max(...result.data)).toBeGreaterThan(1.05);
    expect(worstError(result, exactResize(step, 53, 1))).toBeLessThan(1e-6);
  });

  it('keeps a NaN from spreading', () => {
    const source = painted(9, 9, 1, 'float32', (x, y) => (x === 4 && y === 4 ? Number.NaN : 0));
    expect([...resample(source, { width: 4, height: 4 }).data]).toEqual(Array(16).fill(0));
  });
});

describe('flat colour', () => {
  it.each(['uint8', 'uint16', 'float32'])('stays exactly flat in %s', (type) => {
    const colour = [1, 0.7231, 0.0042];
    for (const [w, h, width, height] of [
      [3000, 4, 2, 3],
      [4, 3000, 3, 2],
      [1500, 1500, 1, 1],
      [97, 61, 23, 40],
      [1, 1, 30, 30],
    ]) {
      const source = painted(w, h, 3, type, (_x, _y, c) => colour[c]);
      const flat = painted(width, height, 3, type, (_x, _y, c) => colour[c]);
      for (const kernel of ['lanczos3', 'gaussian', 'box']) {
        for (const edges of [{}, { x: 'wrap', y: 'pinch' }]) {
          expect(resample(source, { width, height }, { kernel, edges }).data).toEqual(flat.data);
        }
      }
    }
  });
});

describe('at the same size', () => {
  it.each(['uint8', 'uint16', 'float32'])('leaves %s pixels untouched, hidden colour included', (type) => {
    for (const channels of [1, 2, 3, 4]) {
      const source = noise(37, 23, channels, type);
      source.data[channels - 1] = 0;
      for (const edges of EDGE_PAIRS) {
        expect(resample(source, { width: 37, height: 23 }, { edges }).data).toEqual(source.data);
      }
    }
  });

  it('widens 8 bits to 16 by 257', () => {
    const ramp = painted(256, 1, 1, 'uint8', (x) => x / 255);
    const { data } = resample(ramp, { width: 256, height: 1, type: 'uint16' });
    expect([...data]).toEqual([...ramp.data].map((level) => level * 257));
  });
});

describe('alpha', () => {
  it('does not let colour under zero alpha bleed out', () => {
    const source = painted(40, 8, 4, 'uint8', (x, _y, c) => (x < 20 ? [0, 0, 1, 1] : [1, 1, 0, 0])[c]);
    for (const width of [7, 13, 90]) {
      const result = resample(source, { width, height: 3 });
      for (let x = 0; x < width; x++) {
        const [red, green, blue, alpha] = pixelAt(result, x, 1);
        expect([red, green]).toEqual([0, 0]);
        if (alpha > 0) expect(blue).toBe(255);
      }
    }
  });

  it.each([
    ['uint8', 255],
    ['uint16', 65535],
  ])('keeps the colour of nearly transparent %s pixels', (type, max) => {
    const source = painted(50, 50, 4, type, (x, y, c) => [0.8, 0.4, 0.2, (1 + ((x + y) % 3)) / max][c]);
    const result = resample(source, { width: 17, height: 19 });
    for (let x = 0; x < 17; x++)
      expect(pixelAt(result, x, 9).slice(0, 3)).toEqual(pixelAt(source, 0, 0).slice(0, 3));
  });

  it('treats a fourth channel like the others when it is not alpha', () => {
    const source = painted(30, 30, 4, 'uint8', (x, _y, c) => (c === 3 ? x % 2 : 1 - (x % 2)));
    expect(pixelAt(resample(source, { width: 5, height: 5 }, { alpha: false }), 2, 2)[0]).toBeCloseTo(
      127.5,
      -0.5,
    );
  });
});

describe('panoramas', () => {
  const turned = (image, by) => ({
    ...image,
    data: image.data.map((_, i) => {
      const row = image.width * image.channels;
      return image.data[i - (i % row) + (((i % row) + by * image.channels) % row)];
    }),
  });

  it.each([
    ['uint8', 'none'],
    ['uint8', 'pinch'],
    ['uint16', 'pinch'],
  ])('turning and resizing commute in %s with %s poles', (type, y) => {
    const source = noise(240, 60, 3, type);
    const resize = (image, width) => resample(image, { width, height: 21 }, { edges: { x: 'wrap', y } });
    expect(resize(turned(source, 35), 96).data).toEqual(turned(resize(source, 96), 14).data);
    expect(resize(turned(source, 10), 600).data).toEqual(turned(resize(source, 600), 25).data);
  });

  it('sees the far side of the sphere across a pole', () => {
    const halves = painted(40, 40, 1, 'uint8', (x) => (x < 20 ? 0 : 1));
    const top = (y) =>
      pixelAt(resample(halves, { width: 40, height: 4 }, { kernel: 'bilinear', edges: { y } }), 10, 0);
    // An eighth of the triangle's area lies past the pole.
    expect([top('none'), top('pinch')]).toEqual([[0], [32]]);
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rotateFreely } from '../../src/operations/angle.ts';
import { sampleSpline } from '../../src/operations/spline/sample.ts';
import { maxDifference, noise, painted, pixelAt } from '../support/images.ts';

const [WHITE, CLEAR] = [
  [255, 255, 255, 255],
  [0, 0, 0, 0],
];

describe('the spline', () => {
  it('passes through every pixel, however small the picture', () => {
    const side = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.constant(201));
    const type = fc.constantFrom('uint8', 'uint16');
    fc.assert(
      fc.property(side, side, fc.constantFrom(1, 3), type, (width, height, channels, type) => {
        const [picture, result] = [1, 2].map((seed) => noise(width, height, channels, type, seed));
        sampleSpline(picture, result, { x: 0, y: 0, cos: 1, sin: 0 });
        expect(maxDifference(result.data, picture.data)).toBe(0);
      }),
    );
  });

  it.each([7, 45, 200])(
    'follows a cubic exactly through %i degrees, across the borders of its tiles',
    (angle) => {
      const cubic = (x, y) => 0.5 + 0.2 * (x / 450 - 1) ** 3 + 0.2 * (x / 450 - 1) * (y / 450 - 1) ** 2;
      const [cos, sin] = [Math.cos, Math.sin].map((of) => of((angle * Math.PI) / 180));
      const [x, y] = [450 - 200 * (cos + sin), 450 + 200 * (sin - cos)];
      const result = noise(400, 400, 1, 'float32');
      sampleSpline(painted(900, 900, 1, 'float32', cubic), result, { x, y, cos, sin });
      const exact = painted(400, 400, 1, 'float32', (i, j) =>
        cubic(x + i * cos + j * sin, y - i * sin + j * cos),
      );
      expect(maxDifference(result.data, exact.data)).toBeLessThan(2e-6);
    },
  );
});

describe('rotateFreely', () => {
  const digits = painted(3, 2, 1, 'uint8', (x, y) => (1 + x + 3 * y) / 255);

  it.each([
    [90, 2, '415263'],
    [180, 3, '654321'],
    [-90, 2, '362514'],
    [630, 2, '362514'],
    [360, 3, '123456'],
  ])('turns %i degrees clockwise exactly', (angle, width, expected) => {
    const result = rotateFreely(digits, { angle, corners: WHITE });
    expect([result.width, result.data.join('')]).toEqual([width, expected]);
  });

  it('turns about a pivot and then translates, in a canvas of the same size', () => {
    const black = [0, 0, 0, 255];
    expect(rotateFreely(digits, { angle: 90, pivot: { x: 1, y: 0 }, corners: black }).data.join('')).toBe(
      '520630',
    );
    expect(rotateFreely(digits, { angle: 0, translate: { x: 1, y: 0 }, corners: black }).data.join('')).toBe(
      '012045',
    );
    expect(
      rotateFreely(digits, { angle: 0, translate: { x: 1, y: 0 }, corners: 'mirror' }).data.join(''),
    ).toBe('212545');
  });

  it('puts a wave where geometry says, to 16-bit precision and without blur', () => {
    const wave = (x, y) => 0.5 + 0.4 * Math.sin(x / 3) * Math.cos(y / 4);
    const result = rotateFreely(painted(81, 61, 1, 'uint16', wave), { angle: 30, corners: WHITE });
    expect([result.width, result.height]).toEqual([101, 94]);
    const [cos, sin] = [Math.sqrt(3) / 2, 0.5];
    for (let i = 35; i < 65; i++) {
      const [dx, dy] = [i - 50, 40 - 46.5];
      const expected = 65535 * wave(40 + dx * cos + dy * sin, 30 - dx * sin + dy * cos);
      expect(Math.abs(pixelAt(result, i, 40)[0] - expected)).toBeLessThan(3);
    }
  });

  it('fills the corners with a colour, which a grey picture gains', () => {
    expect(pixelAt(rotateFreely(noise(20, 20, 1), { angle: 45, corners: [255, 0, 9, 255] }), 0, 0)).toEqual([
      255, 0, 9,
    ]);
  });

  it('keeps the area, with a smooth edge in the colour of the picture', () => {
    const result = rotateFreely(
      painted(40, 30, 1, 'uint8', () => 0.8),
      { angle: 25, corners: CLEAR },
    );
    const alphas = result.data.filter((_, i) => i % 2 === 1);
    expect(alphas.reduce((a, b) => a + b) / 255).toBeCloseTo(1200, 0);
    expect(new Set(alphas).size).toBeGreaterThan(30);
    expect(new Set(result.data.filter((_, i) => i % 2 === 0 && result.data[i + 1] > 0))).toEqual(
      new Set([204]),
    );
  });

  it('lets no hidden colour bleed', () => {
    const picture = painted(30, 30, 4, 'uint8', (x, _y, c) => (x < 15 ? [1, 0, 0, 0] : [0, 1, 0, 1])[c]);
    const { data } = rotateFreely(picture, { angle: 33, corners: CLEAR });
    expect(new Set(data.filter((_, i) => i % 4 === 0))).toEqual(new Set([0]));
  });

  it('keeps a flat picture flat with mirrored corners, however far it moves', () => {
    const flat = painted(9, 1, 3, 'uint8', () => 0.4);
    const result = rotateFreely(flat, { angle: 77, translate: { x: 1e6, y: -1e6 }, corners: 'mirror' });
    expect(result.data).toEqual(flat.data);
  });
});

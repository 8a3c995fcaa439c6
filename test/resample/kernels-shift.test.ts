import { describe, expect, it } from 'vitest';
import { KERNELS } from '../../src/resample/kernels.ts';
import { resample } from '../../src/resample/resample.ts';
import { maxDifference, noise, painted, pixelAt } from '../support/images.ts';

const NAMES = Object.keys(KERNELS);

const rolled = (source, right, down) => {
  const { width, height, channels } = source;
  const at = (x, y) => pixelAt(source, (x - right + width) % width, (y - down + height) % height);
  return painted(width, height, channels, 'uint16', (x, y, c) => at(x, y)[c] / 65535);
};

/** Where the light is, in source pixels from the top left corner. */
function centroid({ data, width }, scale) {
  const total = data.reduce((sum, value) => sum + value);
  const mean = (position) =>
    data.reduce((sum, value, i) => sum + value * (position(i) + 0.5) * scale, 0) / total;
  return { x: mean((i) => i % width), y: mean((i) => Math.floor(i / width)) };
}

describe('shift', () => {
  it.each(NAMES)('with %s equals rolling a wrapped source first', (kernel) => {
    const source = noise(40, 24, 3, 'uint16');
    const options = { kernel, edges: { x: 'wrap', y: 'wrap' } };
    for (const size of [
      { width: 16, height: 12 },
      { width: 40, height: 24 },
      { width: 64, height: 48 },
    ]) {
      const shifted = resample(source, size, { ...options, shift: { x: 7, y: -3 } });
      const expected = resample(rolled(source, 7, -3), size, options);
      expect(maxDifference(shifted.data, expected.data)).toBeLessThanOrEqual(1);
    }
  });

  it.each(NAMES.filter((name) => !/box|nearest/.test(name)))(
    'with %s moves a spot right and down by fractions of a source pixel',
    (kernel) => {
      const spot = painted(96, 96, 1, 'float32', (x, y) =>
        Math.exp(-((x - 47.5) ** 2 + (y - 47.5) ** 2) / 50),
      );
      for (const side of [32, 96, 144]) {
        const output = resample(spot, { width: side, height: side }, { kernel, shift: { x: 0.3, y: -1.75 } });
        const { x, y } = centroid(output, 96 / side);
        // A windowed kernel places a picture to a few hundredths of a pixel.
        expect(Math.hypot(x - 48.3, y - 46.25)).toBeLessThan(0.05);
      }
    },
  );

  it.each([5, 5 + 40, 5 - 40 * 1e6])('turns a sphere by %i pixels without loss', (x) => {
    const sphere = noise(40, 20, 3, 'uint16');
    const turned = resample(
      sphere,
      { width: 40, height: 20 },
      { edges: { x: 'wrap', y: 'pinch' }, shift: { x } },
    );
    expect(turned.data).toEqual(rolled(sphere, 5, 0).data);
  });
});

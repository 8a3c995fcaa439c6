import { expect, it } from 'vitest';
import { roundCorners } from '../../src/operations/round.ts';
import { maxDifference, noise, painted } from '../support/images.ts';

const SAMPLES = 64;

/** The share of a grid of points in a pixel that lie in the rounded rectangle. */
function covered(x, y, width, height, radius) {
  const beyond = (at, length) => Math.max(0, radius - at, at - (length - radius));
  let inside = 0;
  for (let i = 0; i < SAMPLES ** 2; i++) {
    const across = beyond(x + ((i % SAMPLES) + 0.5) / SAMPLES, width);
    const down = beyond(y + (Math.floor(i / SAMPLES) + 0.5) / SAMPLES, height);
    if (across ** 2 + down ** 2 <= radius ** 2) inside++;
  }
  return inside / SAMPLES ** 2;
}

it.each([
  [20, 12, 4.3],
  [11, 11, 5.5],
  [16, 7, 3.5],
  [1, 1, 0.5],
  [3, 9, 0.7],
])('gives each pixel of %i by %i the area that a radius of %f leaves of it', (width, height, radius) => {
  const { data } = roundCorners(
    painted(width, height, 1, 'float32', () => 1),
    radius,
  );
  const expected = painted(width, height, 2, 'float32', (x, y, c) =>
    c ? covered(x, y, width, height, radius) : 1,
  );
  expect(maxDifference(data, expected.data)).toBeLessThan(0.005);
});

it("keeps 16-bit colours, multiplies the picture's own alpha, and leaves its input alone", () => {
  const picture = noise(101, 101, 4, 'uint16');
  for (let i = 3; i < picture.data.length; i += 4) picture.data[i] = 40000;
  const { data } = roundCorners(picture, 50.5);
  const colours = (samples) => samples.filter((_, i) => i % 4 < 3);
  expect(maxDifference(colours(data), colours(picture.data))).toBe(0);
  const area = data.reduce((sum, sample, i) => (i % 4 === 3 ? sum + sample / 40000 : sum), 0);
  expect(area).toBeCloseTo(Math.PI * 50.5 ** 2, 2);
  expect(picture.data[3]).toBe(40000);
});

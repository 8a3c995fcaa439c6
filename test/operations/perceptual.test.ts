import { describe, expect, it } from 'vitest';
import { withChannels } from '../../src/operations/convert.ts';
import { perceptualDistance } from '../../src/operations/perceptual/distance.ts';
import { errorsBetween } from '../../src/operations/perceptual/errors.ts';
import { noise, painted } from '../support/images.ts';

const flat = (width, height, level, channels = 3) =>
  painted(width, height, channels, 'uint8', () => level / 255);

const withChecks = (raster, swing) => ({
  ...raster,
  data: raster.data.map((level, i) => level + (Math.floor(i / 6) % 2 ? swing : -swing)),
});

describe('the perceptual distance', () => {
  it.each([
    [1, 1, 1],
    [70, 33, 2],
    [300, 270, 3],
    [257, 5, 4],
  ])('is zero between equal pictures of %i by %i with %i channels', (width, height, channels) => {
    const picture = noise(width, height, channels, 'uint8');
    expect(perceptualDistance(picture, picture)).toBe(0);
  });

  it("finds between two greys only the difference of their lightness's cube roots", () => {
    const lightness = (level) => Math.cbrt(((level / 255 + 0.055) / 1.055) ** 2.4 + 0.03);
    const errors = errorsBetween(flat(512, 256, 120), flat(512, 256, 130));
    // In each scale's 24 errors, Y's shifted tone is the eleventh and twelfth. All are in hundredths.
    for (const [i, error] of errors.entries()) {
      const expected = [10, 11].includes(i % 24) ? 100 * (lightness(130) - lightness(120)) : 0;
      expect(Math.abs(error - expected)).toBeLessThan(0.03);
    }
  });

  it('grows in proportion to a small error', () => {
    const grey = flat(200, 150, 128);
    const [once, twice] = [2, 4].map((swing) => perceptualDistance(grey, withChecks(grey, swing)));
    expect(twice / once).toBeCloseTo(2, 1);
  });

  it('takes an error as less where texture hides it', () => {
    const { data } = noise(200, 150, 1, 'float32');
    const busy = painted(200, 150, 3, 'uint8', (x, y) => 0.3 + 0.4 * data[200 * y + x]);
    const [hidden, bare] = [busy, flat(200, 150, 128)].map((picture) =>
      perceptualDistance(picture, withChecks(picture, 4)),
    );
    expect(hidden).toBeLessThan(bare / 2);
  });

  it.each([0, 40, 128, 215, 255])('sees a change of alpha in the grey %i', (level) => {
    const [soft, hard] = [0.4, 0].map((alpha) =>
      painted(40, 30, 2, 'uint8', (x, _, c) => [level / 255, x % 8 ? 0 : alpha][c]),
    );
    expect(perceptualDistance(soft, hard)).toBeGreaterThan(3);
  });

  it('sees the last pixel, takes grey as RGB, and ignores what alpha hides', () => {
    const grey = flat(300, 270, 90, 1);
    expect(perceptualDistance(grey, withChannels(grey, 4))).toBe(0);
    expect(perceptualDistance(grey, { ...grey, data: grey.data.with(-1, 255) })).toBeGreaterThan(0.5);
    const hidden = noise(40, 30, 4, 'uint8');
    expect(
      perceptualDistance(flat(40, 30, 0, 4), {
        ...hidden,
        data: hidden.data.map((v, i) => (i % 4 < 3 ? v : 0)),
      }),
    ).toBe(0);
  });
});

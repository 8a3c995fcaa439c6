import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { inksToSrgb, isSrgbProfile, profileToSrgb } from '../../src/colour/to-srgb.ts';
import { fromLight, toLight } from '../support/exact-resize.ts';
import { decoded, maxDifference, noise, painted, toSharp } from '../support/images.ts';
import { useService } from '../support/service.ts';

const service = useService();

const tagged = (raster, profile) => toSharp(raster).withIccProfile(profile).png().toBuffer();
const profileOf = async (name) => (await sharp(await tagged(noise(1, 1), name)).metadata()).icc;
const [srgb, p3] = [await profileOf('srgb'), await profileOf('p3')];

describe('an RGB profile', () => {
  it('is known to be sRGB or not', () => {
    expect([srgb, p3, srgb.subarray(0, 200)].map(isSrgbProfile)).toEqual([true, false, false]);
  });

  it('converts as Little CMS does, and leaves alpha alone', async () => {
    const file = await tagged(noise(50, 50, 4), 'p3');
    const result = await decoded(await service.resize(file, 'c=png'));
    expect(maxDifference(result.data, await sharp(file).raw().toBuffer())).toBeLessThanOrEqual(2);
    expect(maxDifference(result.data, (await decoded(file)).data)).toBeGreaterThan(20);
  });

  it("converts 16 bits by Display P3's published matrix", async () => {
    const matrix = [
      [1.22494, -0.22494, 0],
      [-0.04206, 1.04206, 0],
      [-0.01964, -0.07864, 1.09827],
    ];
    const source = painted(200, 1, 3, 'uint16', (x, _y, c) => 0.5 + 0.08 * Math.sin(x * (c + 1)));
    const expected = [...source.data].map((_, i) => {
      const light = [0, 1, 2].map((c) => toLight(source.data[i - (i % 3) + c] / 65535));
      return 65535 * fromLight(matrix[i % 3].reduce((sum, factor, c) => sum + factor * light[c], 0));
    });
    // Profiles state their primaries to about four digits.
    expect(maxDifference((await profileToSrgb(source, p3)).data, expected)).toBeLessThan(100);
  });

  it('keeps every 16-bit grey apart and neutral', async () => {
    const greys = painted(4096, 1, 3, 'uint16', (x) => (30000 + x) / 65535);
    expect(maxDifference((await profileToSrgb(greys, p3)).data, greys.data)).toBeLessThanOrEqual(2);
  });
});

describe('inks', () => {
  it('take Lab to sRGB, with alpha', async () => {
    // CSS Color 4 gives sRGB's red as lab(54.29 80.8 69.89).
    const lab = [54.29 * 655.35, (128 + 80.8) * 256, (128 + 69.89) * 256, 1234, 65535, 32768, 32768, 65535];
    const { data } = await inksToSrgb({
      data: Uint16Array.from(lab),
      width: 2,
      height: 1,
      model: 'lab',
      alpha: true,
    });
    expect(maxDifference(data, [65535, 0, 0, 1234, 65535, 65535, 65535, 65535])).toBeLessThan(150);
  });

  it.each([
    [Uint8Array, 255],
    [Uint16Array, 65535],
  ])('take CMYK to sRGB, with alpha', async (Samples, max) => {
    const inks = Samples.from([0, 0, 0, 0, 1, 1, 0, 0, 0, 0.4].map((ink) => ink * max));
    const { data } = await inksToSrgb({ data: inks, width: 2, height: 1, model: 'cmyk', alpha: true });
    // Paper, then process cyan, which on coated stock is about #00aeef. Presses differ by some 20 levels.
    const levels = [...data].map((sample) => (sample * 255) / max);
    expect(maxDifference(levels, [255, 255, 255, 255, 0, 174, 239, 102])).toBeLessThan(25);
    expect(levels[7]).toBe(102);
  });
});

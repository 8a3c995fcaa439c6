import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { withChannels } from '../../src/operations/convert.ts';
import { DITHERS } from '../../src/operations/dither.ts';
import { threshold, toGreyRamp } from '../../src/operations/grey-ramp.ts';
import { QUANTIZERS } from '../../src/operations/palette/choose.ts';
import { fromPalette, toPalette } from '../../src/operations/to-palette.ts';
import { maxDifference, noise, painted, pixelAt, psnr, waves } from '../support/images.ts';

const reduce = (raster, settings = {}) =>
  toPalette(raster, { colours: 256, quantizer: 'wu', dither: 'none', alpha: 'full', ...settings });
const shown = (indexed, channels = 3) => withChannels(fromPalette(indexed), channels);
const CUBE = Array.from({ length: 8 }, (_, i) => [i & 1 ? 255 : 0, i & 2 ? 255 : 0, i & 4 ? 255 : 0, 255]);

describe('toPalette', () => {
  it.each(DITHERS)('keeps a picture of few colours exactly with dither %s', (dither) => {
    const picture = painted(16, 16, 4, 'uint8', (x, y, c) => [x, y, 7, 255 - x][c] / 255);
    expect(shown(reduce(picture, { dither }), 4).data).toEqual(picture.data);
  });

  it.each(QUANTIZERS)('%s finds four clusters', (quantizer) => {
    const centres = [
      [30, 40, 200],
      [220, 30, 30],
      [20, 180, 60],
      [240, 240, 200],
    ];
    const picture = painted(
      64,
      64,
      3,
      'uint8',
      (x, y, c) => (centres[y >> 4][c] + ((x + y * c) % 5) - 2) / 255,
    );
    const result = shown(reduce(picture, { colours: 4, quantizer }));
    for (const [i, centre] of centres.entries()) {
      expect(maxDifference(pixelAt(result, 9, i * 16), centre)).toBeLessThanOrEqual(1);
    }
  });

  it('cuts an even ramp into even steps, finer than a 5-bit grid allows', () => {
    const ramp = painted(256, 1, 1, 'uint8', (x) => x / 255);
    expect(maxDifference(shown(reduce(ramp, { colours: 64 }), 1).data, ramp.data)).toBeLessThanOrEqual(2);
  });

  it.each(QUANTIZERS)('%s beats an even grid of as many colours, on noise and on waves', (quantizer) => {
    const gridOfSix = 10 * Math.log10(12 * 5 ** 2);
    for (const picture of [noise(300, 300), waves(96, 96, 3, 'uint16')]) {
      const result = reduce(picture, { colours: 216, quantizer });
      const expected = picture.data.map((value) =>
        picture.data instanceof Uint16Array ? value / 257 : value,
      );
      expect(result.palette.length).toBeLessThanOrEqual(216);
      expect(psnr(shown(result).data, expected)).toBeGreaterThan(gridOfSix);
    }
  });

  it('maps each pixel to the nearest entry of a given palette, kept in its order', () => {
    const colour = fc.tuple(fc.nat(255), fc.nat(255), fc.nat(255), fc.constant(255));
    const picture = noise(12, 12);
    fc.assert(
      fc.property(fc.array(colour, { minLength: 1, maxLength: 256, size: 'max' }), (palette) => {
        const result = reduce(picture, { palette });
        const nearest = [...result.data.keys()].map((i) => {
          const distances = palette.map((entry) =>
            [0, 1, 2].reduce((sum, c) => sum + (entry[c] - picture.data[i * 3 + c]) ** 2, 0),
          );
          return distances.indexOf(Math.min(...distances));
        });
        expect(result.palette).toEqual(palette);
        expect([...result.data]).toEqual(nearest);
      }),
    );
  });

  it.each(DITHERS.slice(1))('mixes a colour from the corners of the cube with dither %s', (dither) => {
    const colour = [200, 90, 30];
    const picture = painted(96, 96, 3, 'uint8', (_x, _y, c) => colour[c] / 255);
    const { data } = shown(reduce(picture, { palette: CUBE, dither }));
    const means = [0, 1, 2].map(
      (c) => data.reduce((sum, v, i) => (i % 3 === c ? sum + v : sum), 0) / 96 ** 2,
    );
    expect(maxDifference(means, colour)).toBeLessThan(dither === 'fs' ? 0.5 : 16);
  });

  it("keeps the previous frame's palette until a colour that it lacks appears", () => {
    const first = waves(64, 64);
    const { palette } = reduce(first, { previous: [] });
    const marked = (colour) => ({ ...first, data: Uint8Array.from([...colour, ...first.data.subarray(3)]) });
    expect(palette.length).toBe(255);
    expect(reduce(marked(pixelAt(first, 9, 9)), { previous: palette }).palette).toBe(palette);
    expect(pixelAt(shown(reduce(marked([0, 255, 0]), { previous: palette })), 0, 0)).toEqual([0, 255, 0]);
  });

  describe('alpha', () => {
    const grain = noise(60, 30, 3).data;
    const alphaAt = (x) => Math.min(255, Math.max(0, (x - 20) * 13));
    const picture = painted(
      60,
      30,
      4,
      'uint8',
      (x, y, c) => (c < 3 ? grain[(y * 60 + x) * 3 + c] : alphaAt(x)) / 255,
    );
    const alphas = (indexed) => [...indexed.data].map((index) => indexed.palette[index][3]);

    it.each(QUANTIZERS.flatMap((quantizer) => ['none', 'fs', 'bayer4'].map((dither) => [quantizer, dither])))(
      'keeps clear pixels clear and solid ones solid with %s and dither %s',
      (quantizer, dither) => {
        for (const colours of [2, 16]) {
          const result = reduce(picture, { colours, quantizer, dither });
          expect(result.palette.length).toBeLessThanOrEqual(colours);
          expect(new Set(alphas(result).filter((_, i) => i % 60 <= 20))).toEqual(new Set([0]));
          expect(new Set(alphas(result).filter((_, i) => i % 60 >= 40))).toEqual(new Set([255]));
        }
      },
    );

    it('keeps partial alpha, cuts it at one half, or ignores it', () => {
      const source = Array.from({ length: 1800 }, (_, i) => alphaAt(i % 60));
      expect(psnr(alphas(reduce(picture)), source)).toBeGreaterThan(28);
      expect(alphas(reduce(picture, { alpha: 'binary' }))).toEqual(source.map((a) => (a < 128 ? 0 : 255)));
      expect(new Set(alphas(reduce(picture, { alpha: 'none' })))).toEqual(new Set([255]));
    });

    it('spends one entry on all hidden colours, and leaves its input alone', () => {
      const hidden = painted(30, 30, 4, 'uint8', (x, y, c) => (c === 3 ? 0 : (x * y) / 900));
      const before = hidden.data.slice();
      expect(reduce(hidden).palette).toEqual([[0, 0, 0, 0]]);
      expect(hidden.data).toEqual(before);
    });
  });
});

describe('grey ramps', () => {
  it('indexes the nearest of 16 even greys, dark first', () => {
    const result = toGreyRamp(
      painted(256, 1, 3, 'uint8', (x) => x / 255),
      4,
      'none',
    );
    expect(result.palette.map(([grey]) => grey)).toEqual(Array.from({ length: 16 }, (_, i) => i * 17));
    expect([...result.data]).toEqual(Array.from({ length: 256 }, (_, x) => Math.round(x / 17)));
  });

  it.each(['uint8', 'uint16'])('makes only grey below the threshold black, from %s', (type) => {
    const picture = painted(256, 1, 3, type, (x) => x / 255);
    for (const level of [0, 1, 128, 255]) {
      expect(fromPalette(threshold(picture, level)).data.indexOf(255)).toBe(level);
    }
  });
});

it.each([8, 24, 100, 200])(
  'keeps the mean of grey %i within half a step of an 8×8 screen, in black and white',
  (level) => {
    const palette = [0, 255].map((sample) => [sample, sample, sample, 255]);
    const flat = painted(8, 8, 3, 'uint8', () => level / 255);
    const { data } = toPalette(flat, {
      colours: 2,
      quantizer: 'wu',
      palette,
      dither: 'bayer8',
      alpha: 'none',
    });
    expect(Math.abs(data.reduce((sum, index) => sum + index) - (64 * level) / 255)).toBeLessThanOrEqual(0.5);
  },
);

import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { encodePng } from '../../../src/codecs/png/write.ts';
import { maxDifference, noise, painted, toSharp, waves } from '../../support/images.ts';

/** Waves under a little grain. */
function photograph(width, height, channels = 3, type = 'uint8') {
  const [smooth, grain] = [
    waves(width, height, channels, 'float32'),
    noise(width, height, channels, 'float32'),
  ];
  return painted(width, height, channels, type, (x, y, c) => {
    const at = channels * (y * width + x) + c;
    return 0.9 * smooth.data[at] + 0.02 * grain.data[at];
  });
}

describe('a PNG', () => {
  const SPACES = { uint8: ['b-w', 'srgb'], uint16: ['grey16', 'rgb16'] };

  it.each([1, 2, 3, 4].flatMap((channels) => ['uint8', 'uint16'].map((type) => [channels, type])))(
    'of %i channels of %s is read by libpng as it was given',
    async (channels, type) => {
      for (const [width, height, effort] of [
        [1, 1, 9],
        [5, 40, 9],
        [131, 97, undefined],
      ]) {
        const raster = photograph(width, height, channels, type);
        const { data, info } = await sharp(await encodePng(raster, { effort }))
          .toColourspace(SPACES[type][Number(channels > 2)])
          .ensureAlpha()
          .raw({ depth: type === 'uint8' ? 'uchar' : 'ushort' })
          .toBuffer({ resolveWithObject: true });
        const samples = new raster.data.constructor(new Uint8Array(data).buffer);
        const kept = samples.filter((_, i) => i % info.channels < channels);
        expect(
          maxDifference(
            kept,
            raster.data.filter((_, i) => i % channels < info.channels),
          ),
        ).toBe(0);
      }
    },
  );

  const { data: photo } = photograph(400, 300);
  const cutOut = (x, y, c) =>
    Math.hypot(x - 200, y - 150) < 110 ? (c === 3 ? 1 : photo[3 * (400 * y + x) + c] / 255) : 0;
  const text = (x, y, c) => (y % 14 < 9 && ((x % 56) ** 2 + 3 * (y % 14) * (x % 8)) % 7 < 3 ? 0.1 * c : 1);

  it.each([
    ['a photograph', 0.75, photograph(400, 300)],
    ['a cut-out', 0.75, painted(400, 300, 4, 'uint8', cutOut)],
    ['text', 1.02, painted(400, 300, 3, 'uint8', text)],
    ['a gradient', 1.02, painted(400, 300, 3, 'uint8', (x, y, c) => [x / 400, y / 300, 0.5][c])],
  ])("of %s takes at most %f of sharp's bytes", async (_, share, raster) => {
    const theirs = await toSharp(raster).png().toBuffer();
    expect((await encodePng(raster, {})).length / theirs.length).toBeLessThanOrEqual(share);
  });
});

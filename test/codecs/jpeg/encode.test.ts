import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { encodePlanes } from '../../../src/codecs/jpeg/encode/file.ts';
import { optimalTable } from '../../../src/codecs/jpeg/encode/huffman.ts';
import { libjpegQuantisers, ownQuantisers } from '../../../src/codecs/jpeg/encode/quantisers.ts';
import { planesOfRaster, withSharperChroma } from '../../../src/codecs/jpeg/ycc.ts';
import { withChannels } from '../../../src/operations/convert.ts';
import { resample } from '../../../src/resample/resample.ts';
import { decoded, maxDifference, noise, painted, psnr, toSharp, waves } from '../../support/images.ts';

// `decoded` fails on any warning from libjpeg.

const detailed = (channels) => resample(noise(90, 70, channels), { width: 333, height: 251 });

const encodeBaseline = (raster, quality, subsampling) =>
  encodePlanes(planesOfRaster(raster, { subsampling }), libjpegQuantisers(quality));

describe('the JPEG encoder', () => {
  const cases = [1, 30, 75, 90, 100].flatMap((quality) => [
    [quality, 3, '4:2:0'],
    [quality, 3, '4:4:4'],
    [quality, 1, '4:2:0'],
  ]);

  it.each(cases)(
    "at quality %i, with %i channels and %s, has libjpeg's size and fidelity",
    async (quality, channels, chromaSubsampling) => {
      const source = detailed(channels);
      const file = encodeBaseline(source, quality, chromaSubsampling);
      const theirs = await toSharp(source).jpeg({ quality, chromaSubsampling }).toBuffer();
      const fidelity = async (bytes) => psnr((await decoded(bytes)).data, withChannels(source, 3).data);
      expect(Math.abs(file.length / theirs.length - 1)).toBeLessThan(0.015);
      expect(await fidelity(file)).toBeGreaterThan((await fidelity(theirs)) - 0.1);
    },
  );

  it.each([
    [1, 1],
    [7, 9],
    [16, 16],
    [17, 1],
    [1, 33],
    [2500, 20],
  ])('keeps a flat colour to the edges of %i by %i pixels', async (width, height) => {
    const source = painted(width, height, 3, 'uint8', (_x, _y, c) => [0.8, 0.3, 0.1][c]);
    const result = await decoded(encodeBaseline(source, 100, '4:2:0'));
    expect([result.width, result.height]).toEqual([width, height]);
    expect(maxDifference(result.data, source.data)).toBeLessThanOrEqual(1);
  });

  it('holds the largest coefficients that there are', async () => {
    const extremes = painted(64, 64, 1, 'uint8', (x, y) => (y < 32 ? x + y : (x >> 3) + (y >> 3)) % 2);
    const { data } = await decoded(encodeBaseline(extremes, 100, '4:4:4'));
    expect(maxDifference(data, withChannels(extremes, 3).data)).toBeLessThanOrEqual(1);
  });
});

describe('a progressive file', () => {
  const both = async (raster, subsampling, step) => {
    const [baseline, progressive] = [false, true].map((flag) =>
      encodePlanes(planesOfRaster(raster, { subsampling }), ownQuantisers(step), flag),
    );
    expect((await sharp(progressive).metadata()).isProgressive).toBe(true);
    expect(
      Buffer.compare(
        (await decoded(progressive, { failOn: 'warning' })).data,
        (await decoded(baseline)).data,
      ),
    ).toBe(0);
  };

  it.each([
    [1, 1, 3],
    [17, 9, 3],
    [40, 33, 3],
    [33, 70, 1],
  ])('of %i by %i in %i channels has the pixels of the baseline one', async (width, height, channels) => {
    for (const subsampling of ['4:2:0', '4:4:4']) {
      await both(noise(width, height, channels), subsampling, 0.2);
      await both(waves(width, height, channels), subsampling, 20);
    }
  });

  it('has runs of more empty blocks than one symbol can end', () =>
    both(
      { width: 2400, height: 1000, channels: 1, data: new Uint8Array(2400 * 1000).fill(9).fill(200, -3) },
      '4:2:0',
      9,
    ));
});

it('sharpens halved chroma by a tenth of its differences, with the edges repeated', () => {
  const luma = noise(2, 2, 1);
  for (const { data, width, height } of [noise(17, 3, 1), noise(1, 5, 1), noise(700, 100, 1)]) {
    const at = (x, y) =>
      data[Math.min(height - 1, Math.max(0, y)) * width + Math.min(width - 1, Math.max(0, x))];
    const expected = Uint8ClampedArray.from(data, (own, i) => {
      const [x, y] = [i % width, Math.floor(i / width)];
      return own + 0.1 * (4 * own - at(x - 1, y) - at(x + 1, y) - at(x, y - 1) - at(x, y + 1));
    });
    const result = withSharperChroma({
      subsampling: '4:2:0',
      planes: [luma, { data, width, height, channels: 1 }],
    }).planes;
    expect(result[0]).toBe(luma);
    expect(maxDifference(result[1].data, expected)).toBeLessThanOrEqual(1);
  }
});

describe('an optimised Huffman table', () => {
  it('gives each symbol the length of its information, and leaves the last code free', () => {
    const { counts, symbols } = optimalTable(Uint32Array.of(16, 0, 64, 8, 32));
    expect([counts.slice(0, 5), symbols]).toEqual([
      [1, 1, 1, 1, 0],
      [2, 4, 0, 3],
    ]);
  });

  it('has no code of more than 16 bits, however skewed the symbols', () => {
    const { counts, symbols } = optimalTable(Uint32Array.from({ length: 31 }, (_, i) => 2 ** i));
    expect([counts.length, counts.reduce((sum, count) => sum + count), symbols.length]).toEqual([16, 31, 31]);
    // Kraft's inequality, which is strict because no code is all ones.
    expect(counts.reduce((sum, count, i) => sum + count / 2 ** (i + 1), 0)).toBeLessThan(1);
  });
});

import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { inksByTable } from '../../src/colour/ink-table.ts';
import { inksToSrgb } from '../../src/colour/to-srgb.ts';
import { resample } from '../../src/resample/resample.ts';
import { fileOf } from '../codecs/builders/tiff.ts';
import { decoded, maxDifference, noise, painted, psnr, toSharp, waves } from '../support/images.ts';
import { runTransform } from '../support/jobs.ts';

// Pictures that are resampled while they are decoded must come out as if libvips had decoded them first.

async function reduced(file, query = '') {
  const { result, path } = await runTransform(file, `w=100&h=90&c=png&${query}`);
  return { path, ...(await decoded(Buffer.from(result.bytes))) };
}

const SIZE = { width: 100, height: 90 };

describe('a TIFF', () => {
  const SAVED = [
    { compression: 'none', tileHeight: 1000 },
    { compression: 'lzw', tileHeight: 1000 },
    { compression: 'lzw', predictor: 'none', tileHeight: 16 },
    { compression: 'deflate', tileHeight: 208 },
    { compression: 'packbits' },
    { compression: 'lzw', tile: true, tileWidth: 128, tileHeight: 112 },
    { compression: 'deflate', tile: true, tileWidth: 512, tileHeight: 128 },
  ];
  const kinds = [
    [3, 'uint8'],
    [4, 'uint8'],
    [3, 'uint16'],
    [4, 'uint16'],
  ];

  it.each(kinds)('of %i channels of %s gives its rows from strips and tiles', async (channels, type) => {
    // Noise fills LZW's table quickly, and the flat half makes long strings.
    const source = noise(411, 301, channels, type);
    source.data.fill(source.data[0], source.data.length / 2);
    const expected = resample(source, SIZE);
    for (const options of SAVED) {
      const { path, data } = await reduced(await toSharp(source).tiff(options).toBuffer());
      expect([path, maxDifference(data, expected.data)], JSON.stringify(options)).toEqual(['rows', 0]);
    }
  });

  it('says how many channels are left out', async () => {
    const file = fileOf({ bits: 8, samples: 3, extras: [0, 0] }, [Uint8Array.of(10, 0, 0, 20, 0, 0)]);
    const { result } = await runTransform(file, 'c=png');
    expect(result.warnings).toEqual(['The TIFF is read without 2 of its 3 channels.']);
  });

  it('is refused if its compressed data is spoilt', async () => {
    const file = await toSharp(noise(411, 301)).tiff({ compression: 'deflate' }).toBuffer();
    await expect(reduced(file.fill(0xff, 10, 200))).rejects.toMatchObject({ code: 'damaged_image' });
  });
});

describe('a PNG with alpha', () => {
  it.each([
    ['everywhere', 0],
    ['only in its last row', 299],
    ['nowhere', 300],
  ])('is weighed by it where it is clear %s', async (_, from) => {
    const source = painted(400, 300, 4, 'uint8', (x, y, c) =>
      y >= from && x % 2 ? Number(c === 0) : Number(c > 1),
    );
    const { path, data } = await reduced(await toSharp(source).png().toBuffer());
    expect([path, maxDifference(data, resample(source, SIZE).data)]).toEqual(['rows', 0]);
    // The clear pixels are red, and the others blue.
    expect(data.filter((level, i) => i % 4 === 0 && level > 0)).toHaveLength(0);
  });
});

describe('a CMYK JPEG', () => {
  it('has its inks converted by a table that stays close to Little CMS', async () => {
    const { data, ...size } = noise(200, 100, 4);
    data.fill(0, 0, 4).fill(255, 4, 8);
    const exact = (await inksToSrgb({ ...size, data, model: 'cmyk', alpha: false })).data;
    const { data: ours } = await inksByTable(data, size);
    expect(ours.slice(0, 6)).toEqual(exact.slice(0, 6));
    expect(psnr(ours, exact)).toBeGreaterThan(48);
  });

  const inks = (options) =>
    toSharp(waves(400, 300))
      .toColourspace('cmyk')
      .jpeg({ quality: 95, ...options })
      .toBuffer();
  /** The same coded data, marked as YCbCr with black. */
  async function ycck() {
    const file = await inks();
    file[file.indexOf('Adobe') + 11] = 2;
    return file;
  }

  it.each([
    ['of inks', inks],
    ['in several scans', () => inks({ progressive: true })],
    ['in YCCK', ycck],
  ])('%s is reduced before it is converted, and looks as libvips has it', async (_, make) => {
    const file = await make();
    const { path, data } = await reduced(file);
    const expected = await sharp(file)
      .resize({ ...SIZE, fit: 'fill', fastShrinkOnLoad: false })
      .raw()
      .toBuffer();
    expect(path).toBe('planes-to-rgb');
    expect(psnr(data, expected)).toBeGreaterThan(35);
  });
});

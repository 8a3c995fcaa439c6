import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { decoded, maxDifference, noise, toSharp } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService({ TRUESIZE_MAX_PIXELS: '2000000' });
const source = () => toSharp(noise(240, 160));
const jpeg = await source().jpeg().toBuffer();

describe('a file that is not an image', () => {
  it.each([
    ['some text, with words', /not an image/],
    ['<!DOCTYPE html><html><body>Not found</body></html>', /HTML page/],
    ['\0'.repeat(4000), /JPEG, PNG/],
  ])('is a 415', async (body, detail) => {
    expectProblem(await service.upload('/resize', body), 415, 'unknown_format', detail);
  });
});

describe('a file that is cut short', () => {
  it.each([
    ['jpeg'],
    ['jpeg', { progressive: true }],
    ['png'],
    ['tiff'],
    ['webp'],
    ['avif', { effort: 0 }],
    ['gif'],
  ])('is a 422 in %s %j', async (format, options) => {
    const file = await source().toFormat(format, options).toBuffer();
    for (const length of [40, file.length >> 1, Math.floor(file.length * 0.95)]) {
      for (const query of ['', 'w=20']) {
        expectProblem(
          await service.upload(`/resize?${query}`, file.subarray(0, length)),
          422,
          'damaged_image',
        );
      }
    }
  });
});

describe('a JPEG that only draws a warning', () => {
  const scan = jpeg.indexOf(Buffer.of(0xff, 0xda));

  it.each([
    [
      'stray bytes before a marker',
      Buffer.concat([jpeg.subarray(0, scan), Buffer.of(1, 2, 3), jpeg.subarray(scan)]),
    ],
    ['the scan parameters that Samsung phones write', Buffer.from(jpeg).fill(0, scan + 11, scan + 14)],
    ['no end marker', jpeg.subarray(0, -2)],
  ])('is read whole with %s', async (_name, file) => {
    await expect(sharp(file).raw().toBuffer()).rejects.toThrow();
    const [found, expected] = [await decoded(await service.resize(file, 'c=png')), await decoded(jpeg)];
    // Two decoders round differently.
    expect(maxDifference(found.data, expected.data)).toBeLessThanOrEqual(4);
  });
});

describe('the pixel limit', () => {
  it('refuses a source from its header, which here has no pixels behind it', async () => {
    const file = await source().png().toBuffer();
    file.writeUInt32BE(60_000, 16);
    file.writeUInt32BE(60_000, 20);
    file.writeUInt32BE(crc32(file.subarray(12, 29)), 29);
    expectProblem(
      await service.upload('/resize?w=10', file),
      413,
      'too_many_pixels',
      /60000 by 60000.*2,000,000/,
    );
  });

  it.each(['w=2000&h=1001', 'pct=1000', 'w=1500000&h=1&c=tiff', 'pct=1e15'])(
    'refuses an output of %s',
    async (query) => {
      expectProblem(await service.upload(`/resize?${query}`, jpeg), 413, 'too_many_pixels', /output/);
    },
  );

  it("is apart from a format's own largest size", async () => {
    expectProblem(
      await service.upload('/resize?w=17000&h=2&c=webp', jpeg),
      400,
      'invalid_parameter',
      /WebP.*16383/,
    );
  });
});

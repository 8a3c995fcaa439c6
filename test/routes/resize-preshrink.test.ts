import fc from 'fast-check';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { embedInJpeg } from '../../src/metadata/containers/jpeg.ts';
import { resample } from '../../src/resample/resample.ts';
import { jpegAlias } from '../../tools/quality/jpeg-alias.ts';
import { jpegOf, markedAsRgb, texture } from '../codecs/builders/jpeg.ts';
import { be16, be32, bytes } from '../support/bytes.ts';
import { exactResize, worstError } from '../support/exact-resize.ts';
import { decoded, maxDifference, noise, painted, psnr, toSharp } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService();

const samples = (file, query) => service.resize(file, `c=raw&b=24&${query}`);

/** The same picture as libjpeg or libwebp decodes it, in a file that is resampled pixel by pixel. */
const asPng = (file) => sharp(file).keepExif().png({ compressionLevel: 0 }).toBuffer();

const oriented = (file, orientation) =>
  embedInJpeg(file, {
    exif: bytes('MM', be16(42), be32(8), be16(1, 0x112, 3), be32(1), be16(orientation, 0), be32(0)),
  }).bytes;

describe('a reduced JPEG', () => {
  it.each([2, 2.1, 2.4, 3, 3.3, 4, 5, 6.1, 8, 10, 12, 16, 24])(
    'aliases less than -20 dB at a reduction of %f',
    async (reduction) => {
      const resize = (file, { width, height }) => service.resize(file, `w=${width}&h=${height}&c=raw&b=8`);
      expect(await jpegAlias(resize, reduction)).toBeLessThan(-20);
    },
  );

  it.each([
    ['', {}],
    ['&p=hw', { edges: { x: 'wrap' } }],
    ['&p=hwvp', { edges: { x: 'wrap', y: 'pinch' } }],
    ['&p=hwvp&shift=77.3,0', { edges: { x: 'wrap', y: 'pinch' }, shift: { x: 77.3 } }],
    ['&p=vp', { edges: { y: 'pinch' } }],
  ])('is the exact resize at its edges too, with "%s"', async (query, options) => {
    for (const [width, height] of [
      [192, 96],
      [203, 99],
    ]) {
      const file = jpegOf({ width, height, paint: texture });
      const exact = exactResize(await decoded(file), 47, 23, options);
      const data = await samples(file, `w=47&h=23${query}`);
      // Rounding Y, Cb and then blue accounts for 1.9 levels.
      expect(worstError({ data, channels: 3 }, exact)).toBeLessThan(3);
    }
  });

  it('is framed, turned and filtered as its decoded pixels are', async () => {
    const sources = ['22 11 11', '21 11 11', '41 11 11', '11'].map((factors, i) =>
      jpegOf({
        width: 150 + 3 * i,
        height: 101 + i,
        paint: texture,
        sampling: factors.split(' ').map((pair) => [...pair].map(Number)),
      }),
    );
    const side = fc.integer({ min: 1, max: 120 });
    const query = fc
      .tuple(
        side.map((width) => `w=${width}`),
        fc.oneof(
          fc.constant(''),
          side.map((height) => `h=${height}`),
          side.map((height) => `h=${height}&fit=cover`),
        ),
        fc.constantFrom('', 'crop=13,21.5,70,61', 'crop=40,48,16,16', 'shift=3.5,-40'),
        fc.constantFrom('', 'p=hw', 'p=hwvp', 'p=hpvw'),
        fc.constantFrom('', '', '', 'linear', 'k=fine', 'k=nearest', 'preshrink=false'),
      )
      .map((parts) => parts.filter(Boolean).join('&'));
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...sources),
        fc.integer({ min: 1, max: 8 }),
        query,
        async (source, orientation, asked) => {
          const file = oriented(source, orientation);
          expect(
            maxDifference(await samples(file, asked), await samples(await asPng(file), asked)),
          ).toBeLessThanOrEqual(4);
        },
      ),
      { numRuns: 200 },
    );
  });

  it.each([1, 2, 3, 6, 7])(
    'keeps its chroma in place from planes to planes, under orientation %i',
    async (orientation) => {
      const file = oriented(jpegOf({ width: 203, height: 147, paint: texture }), orientation);
      const [direct, viaRgb] = await Promise.all(
        [file, await asPng(file)].map(async (source) =>
          decoded(await service.resize(source, 'w=61&h=45&q=100')),
        ),
      );
      expect(psnr(direct.data, viaRgb.data)).toBeGreaterThan(45);
    },
  );

  it("shows nothing of the encoder's padding, nor of what a crop leaves out", async () => {
    const inside = (x, y) => x < 180 && y < 132;
    const paint = (x, y, component) => (inside(x, y) ? [60, 128, 128][component] : 250);
    for (const [size, query] of [
      [{ width: 180, height: 132 }, ''],
      [{ width: 300, height: 200 }, '&crop=0,0,178,130'],
    ]) {
      const data = await samples(jpegOf({ ...size, paint }), `w=16${query}`);
      expect(new Set(data)).toEqual(new Set([60]));
    }
  });

  it.each(['linear', 'k=fine', 'b=48', 'dither=fs'])('is decoded in full with %s', async (query) => {
    const file = jpegOf({ width: 200, height: 150, paint: texture });
    const [asked, exact] = await Promise.all(
      ['', '&preshrink=0'].map((more) => service.resize(file, `w=30&c=png&${query}${more}`)),
    );
    expect(asked.equals(exact)).toBe(true);
  });

  it('comes from sharp when its damage shows part of the way down', async () => {
    const file = jpegOf({ width: 160, height: 160, restart: 10, paint: texture });
    file[file.lastIndexOf(Buffer.of(0xff, 0xd6)) + 1] = 0xd2;
    const lenient = await sharp(file, { failOn: 'error' }).png().toBuffer();
    expect((await samples(file, 'w=40')).equals(await samples(lenient, 'w=40'))).toBe(true);
  });
});

describe('a reduced JPEG that sharp decodes', () => {
  it.each([1, 3, 6])(
    'keeps a spot where it was under orientation %i, though its last squares are partial',
    async (orientation) => {
      const spot = painted(617, 463, 3, 'uint8', (x, y) =>
        Math.exp(-((x - 480) ** 2 + (y - 340) ** 2) / 1800),
      );
      const file = oriented(
        markedAsRgb(await toSharp(spot).jpeg({ quality: 95, chromaSubsampling: '4:4:4' }).toBuffer()),
        orientation,
      );
      const [quick, exact] = await Promise.all(
        ['', '&preshrink=0'].map((more) => samples(file, `pct=6${more}`)),
      );
      expect(quick.equals(exact)).toBe(false);
      // On the spot's flank, a fiftieth of a pixel is two levels.
      expect(maxDifference(quick, exact)).toBeLessThanOrEqual(2);
    },
  );
});

describe('a reduced WebP', () => {
  const source = resample(
    painted(
      60,
      41,
      3,
      'uint8',
      (
        (random) => (x, y, c) =>
          0.3 + 0.4 * random[3 * (60 * y + x) + c]
      )(noise(60, 41, 3, 'float32').data),
    ),
    { width: 421, height: 283 },
  );

  it.each([{ quality: 100 }, { quality: 75 }, { quality: 75, effort: 0 }])(
    "made with %j is nearer the exact resize than sharp's is",
    async (options) => {
      const file = await toSharp(source).webp(options).toBuffer();
      for (const [width, height] of [
        [200, 133],
        [61, 41],
      ]) {
        const exact = resample(await decoded(file), { width, height }).data;
        const fidelity = psnr(await samples(file, `w=${width}&h=${height}`), exact);
        expect(fidelity).toBeGreaterThan(
          Math.max(
            44,
            psnr(await sharp(file).resize(width, height, { fit: 'fill' }).raw().toBuffer(), exact),
          ),
        );
        expect(fidelity).toBeLessThan(Infinity);
      }
    },
  );

  it.each(['w=50&h=80&fit=cover', 'w=40&crop=101,77,200,150', 'w=60&p=hwvp&shift=50,0'])(
    'is framed as its decoded pixels are, with %s',
    async (query) => {
      const file = await toSharp(source).webp({ quality: 100 }).toBuffer();
      expect(
        maxDifference(await samples(file, query), await samples(await asPng(file), query)),
      ).toBeLessThanOrEqual(3);
    },
  );

  it('is refused when its coded data ends too soon', async () => {
    const whole = await toSharp(source).webp().toBuffer();
    const file = whole.subarray(0, 2 * Math.floor(whole.length * 0.4));
    file.writeUInt32LE(file.length - 8, 4);
    file.writeUInt32LE(file.length - 20, 16);
    expectProblem(await service.upload('/resize?w=50', file), 422, 'damaged_image');
  });
});

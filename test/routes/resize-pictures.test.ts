import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { exactResize, worstError } from '../support/exact-resize.ts';
import { decoded, maxDifference, noise, painted, pixelAt, psnr, toSharp, waves } from '../support/images.ts';
import { useService } from '../support/service.ts';

const service = useService();
const png = (raster) => toSharp(raster).png().toBuffer();
const resized = async (file, query) => decoded(await service.resize(file, query));

describe('sizes', () => {
  it.each([
    [2000, 4, 'w=100', 100, 1],
    [200, 100, '', 200, 100],
    [200, 100, 'h=25', 50, 25],
    [200, 100, 'w=30&h=70', 30, 70],
    [200, 100, 'pct=70.71', 141, 71],
    [200, 100, 'pct=200', 400, 200],
    [500, 100, 'pct=1.1', 6, 1],
    [200, 101, 'w=100', 100, 51],
    [200, 100, 'w=100&h=50&r=-90', 50, 100],
    [200, 100, 'r=100', 100, 200],
    [200, 100, 'r=89', 200, 100],
    [1001, 667, 'w=123', 123, 82],
  ])('%i×%i with "%s" is %i×%i, from JPEG and PNG alike', async (w, h, query, width, height) => {
    for (const format of ['jpeg', 'png']) {
      const file = await toSharp(waves(w, h)).toFormat(format).toBuffer();
      expect(await resized(file, query)).toMatchObject({ width, height });
    }
  });
});

describe('pixels', () => {
  it.each([
    ['p=hwvp', { edges: { x: 'wrap', y: 'pinch' } }],
    ['p=vw&p=hp', { edges: { x: 'pinch', y: 'wrap' } }],
    ['p=h&k=g', { edges: { x: 'wrap' }, kernel: 'gaussian' }],
    ['k=s', {}],
  ])("are the exact resize's with %s, at 8 and 16 bits", async (query, options) => {
    for (const type of ['uint8', 'uint16']) {
      const source = noise(61, 37, 3, type);
      const result = await resized(await png(source), `w=23&h=50&c=png&${query}`);
      expect(result.data).toBeInstanceOf(source.data.constructor);
      expect(worstError(result, exactResize(source, 23, 50, options))).toBeLessThan(0.75);
    }
  });

  it.each([1, 2, 3, 4, 5, 6, 7, 8])(
    'follow EXIF orientation %i, and so do edge rules and crops',
    async (orientation) => {
      const file = await toSharp(noise(45, 32)).withMetadata({ orientation }).png().toBuffer();
      const upright = await sharp(file).autoOrient().png().toBuffer();
      for (const query of ['', 'w=20&p=hwvp', 'crop=3,5.5,20,11&w=9&shift=1.5,0', 'w=16&h=8&k=nearest']) {
        const [result, expected] = [
          await resized(file, `c=png&${query}`),
          await resized(upright, `c=png&${query}`),
        ];
        expect([result.width, result.height]).toEqual([expected.width, expected.height]);
        expect(maxDifference(result.data, expected.data)).toBeLessThanOrEqual(1);
      }
    },
  );

  it.each([
    ['r=90', (image) => image.rotate(90)],
    ['r=-10', (image) => image.rotate(270)],
    ['r=540', (image) => image.rotate(180)],
    ['flip=h', (image) => image.flop()],
    ['flip=v', (image) => image.flip()],
    ['r=90&flip=h', async (image) => sharp(await image.rotate(90).toBuffer()).flop()],
  ])('turn exactly with %s', async (query, turn) => {
    const file = await png(noise(70, 9, 4, 'uint8'));
    const expected = await decoded(await (await turn(sharp(file))).toBuffer());
    expect(await resized(file, `c=png&${query}`)).toEqual(expected);
  });
});

describe('transparency', () => {
  const halfClear = painted(32, 32, 4, 'uint8', (x, _y, c) => (x < 16 ? [0, 0, 0, 0] : [0, 0, 1, 0.4])[c]);

  it.each([
    ['', [255, 255, 255], [153, 153, 255]],
    ['bg=red', [255, 0, 0], [153, 0, 102]],
    ['bg=%230f0', [0, 255, 0], [0, 153, 102]],
  ])('lies on the background with "%s" where the output has no alpha', async (query, clear, tinted) => {
    for (const [format, slack] of [
      ['c=png&b=24', 0],
      ['q=100', 3],
    ]) {
      const result = await resized(await png(halfClear), `${format}&${query}`);
      expect(maxDifference(pixelAt(result, 4, 4), clear)).toBeLessThanOrEqual(slack);
      expect(maxDifference(pixelAt(result, 28, 4), tinted)).toBeLessThanOrEqual(slack);
    }
  });

  it('lets a grey picture take a coloured background', async () => {
    const clear = painted(16, 16, 2, 'uint8', () => 0);
    expect(
      maxDifference(pixelAt(await resized(await png(clear), 'bg=blue'), 4, 4), [0, 0, 255]),
    ).toBeLessThan(3);
  });

  it.each(['png', 'tiff', 'webp', 'avif', 'gif'])('is kept in %s', async (codec) => {
    const result = await resized(await png(halfClear), `c=${codec}`);
    expect(pixelAt(result, 4, 4)[3]).toBeLessThan(3);
  });
});

describe('formats', () => {
  const FORMATS = ['jpeg', 'png', 'tiff', 'webp', 'avif', 'gif'];

  it.each(FORMATS)('reads and writes %s', async (format) => {
    const source = waves(64, 48);
    const response = await service.upload(
      `/resize?c=${format}&q=95`,
      await toSharp(source).toFormat(format).toBuffer(),
    );
    expect(response.headers['content-type']).toBe(`image/${format}`);
    expect((await sharp(response.body).metadata()).format).toBe(format === 'avif' ? 'heif' : format);
    expect(psnr(await sharp(response.body).removeAlpha().raw().toBuffer(), source.data)).toBeGreaterThan(27);
  });

  it.each(['png', 'tiff'])(
    'keeps every sample through %s, whatever the depth and channels',
    async (codec) => {
      for (const type of ['uint8', 'uint16']) {
        for (const channels of [1, 2, 3, 4]) {
          const file = await png(noise(19, 11, channels, type));
          const output = await service.resize(file, `c=${codec}`);
          expect(await sharp(output).metadata()).toMatchObject({
            channels,
            depth: type === 'uint8' ? 'uchar' : 'ushort',
          });
          expect(await decoded(output)).toEqual(await decoded(file));
          expect(await resized(output, 'c=png')).toEqual(await decoded(file));
        }
      }
    },
  );

  it('fills all 16 bits when an 8-bit source is resized to 48', async () => {
    const source = noise(40, 30);
    const result = await resized(await png(source), 'w=17&h=13&c=tiff&b=48');
    expect(worstError(result, exactResize(source, 17, 13))).toBeLessThan(0.75);
  });

  it.each([
    [3, 'c=png&b=64', { channels: 4, depth: 'ushort' }],
    [3, 'c=png&b=32', { channels: 4, depth: 'uchar' }],
    [1, 'c=png&b=24', { channels: 3 }],
    [1, 'c=png&b=8', { channels: 1, isPalette: false }],
    [3, 'c=png&b=4', { isPalette: true, bitsPerSample: 4 }],
    [3, 'c=tiff&b=1', { bitsPerSample: 1 }],
    [1, 'c=jpeg', { channels: 1 }],
    [3, 'c=jpeg&b=8', { channels: 1 }],
  ])('writes %i channels with %s as asked', async (channels, query, facts) => {
    expect(
      await sharp(await service.resize(await png(waves(40, 30, channels)), query)).metadata(),
    ).toMatchObject(facts);
  });

  it('makes a larger JPEG for a higher quality, with the look of 75 the default, and ignores quality in PNG', async () => {
    const file = await toSharp(noise(64, 64)).jpeg().toBuffer();
    const [low, usual, same, high] = await Promise.all(
      ['q=20', '', 'c=auto&q=75', 'q=95'].map((q) => service.resize(file, q)),
    );
    expect(low.length).toBeLessThan(usual.length);
    expect(usual).toEqual(same);
    expect(high.length).toBeGreaterThan(usual.length);
    expect(await service.resize(file, 'c=png&q=5')).toEqual(await service.resize(file, 'c=png'));
  });
});

import sharp from 'sharp';
import { thumbHashToApproximateAspectRatio, thumbHashToAverageRGBA } from 'thumbhash';
import { describe, expect, it } from 'vitest';
import { maxDifference, noise, painted, pixelAt, toSharp } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService({ TRUESIZE_MAX_PIXELS: '100000' });

async function analyse(file, query = '') {
  const response = await service.upload(`/analysis?${query}`, await file);
  expect(response.status, response.body.detail).toBe(200);
  return response.body;
}

const row = (channels, samples, array = Uint8Array) =>
  toSharp({ width: samples.length / channels, height: 1, channels, data: array.from(samples) })
    .png()
    .toBuffer();
const filledBins = (counts) => Object.fromEntries([...counts.entries()].filter(([, count]) => count > 0));

describe('/analysis', () => {
  it('counts each channel and grey, and weighs the mean by alpha', async () => {
    const result = await analyse(row(4, [255, 0, 0, 255, 0, 0, 255, 85, 0, 255, 0, 0]));
    expect(result).toMatchObject({
      format: 'png',
      width: 3,
      colorType: 'rgba',
      transparent: true,
      grey: false,
      palette: null,
    });
    expect(Object.values(result.histogram).map(filledBins)).toEqual([
      { 0: 2, 255: 1 },
      { 0: 2, 255: 1 },
      { 0: 2, 255: 1 },
      { 0: 1, 85: 1, 255: 1 },
      { 29: 1, 76: 1, 150: 1 },
    ]);
    expect(result.mean).toMatchObject({ red: 191.25, green: 0, blue: 63.75, color: '#bf004071' });
  });

  it('tells an unused alpha channel from real transparency, down to one 16-bit level', async () => {
    expect(await analyse(row(4, [7, 7, 7, 255]))).toMatchObject({
      hasAlpha: true,
      transparent: false,
      grey: true,
    });
    expect(await analyse(row(2, [1000, 65534], Uint16Array), 'at=0,0')).toMatchObject({
      colorType: 'grey-alpha',
      transparent: true,
      sampleMax: 65535,
      points: [{ red: 1000, blue: 1000, alpha: 65534, index: null }],
    });
  });

  it.each([1, 3, 5, 6, 7, 8])('reads points in displayed pixels at orientation %i', async (orientation) => {
    const file = await toSharp(noise(5, 3)).withMetadata({ orientation }).png().toBuffer();
    const { data, info } = await sharp(file, { ignoreIcc: true })
      .autoOrient()
      .raw()
      .toBuffer({ resolveWithObject: true });
    const { points, width } = await analyse(file, 'at=0,0;2,1&at=1,2');
    expect([width, points.length]).toEqual([info.width, 3]);
    for (const { x, y, red, green, blue } of points)
      expect([red, green, blue]).toEqual(pixelAt({ ...info, data }, x, y));
  });

  it.each(['png', 'gif', 'tiff', 'bmp', 'tga'])(
    'gives the stored index in %s, even among equal entries',
    async (codec) => {
      const palette = Array.from({ length: 256 }, (_, i) => (i === 0 ? '#ff0000' : '#123456'));
      const { body } = await service.get(
        `/canvas?w=4&h=4&c=${codec}&index=200&palette=${encodeURIComponent(palette)}`,
      );
      expect(await analyse(body, 'at=3,3')).toMatchObject({
        colorType: 'palette',
        palette,
        points: [{ color: '#123456', index: 200 }],
      });
    },
  );

  it.each(['png', 'gif'])("lists the clear entry of another encoder's %s", async (codec) => {
    const image = sharp(await row(4, [255, 0, 0, 255, 0, 0, 0, 0])).toFormat(codec, { palette: true });
    const { palette, points } = await analyse(image.toBuffer(), 'at=0,0,1,0');
    expect(points.map(({ index }) => palette[index])).toEqual([
      '#ff0000',
      expect.stringMatching(/^#.{6}00$/),
    ]);
  });

  it('gives a ThumbHash of the upright picture', async () => {
    const colour = [0.8, 0.4, 0.2];
    const wide = toSharp(painted(300, 150, 3, 'uint8', (_x, _y, c) => colour[c]));
    const hash = Buffer.from(
      (await analyse(wide.withMetadata({ orientation: 6 }).jpeg().toBuffer())).thumbhash,
      'base64',
    );
    const { r, g, b } = thumbHashToAverageRGBA(hash);
    expect(maxDifference([r, g, b], colour)).toBeLessThan(0.03);
    expect(thumbHashToApproximateAspectRatio(hash)).toBeLessThan(0.6);
  });

  it('takes raw samples', async () => {
    const { points, sampleMax } = await analyse(
      Buffer.from(Float32Array.of(2.5).buffer),
      'raw=1x1,grey,float&at=0,0',
    );
    expect([sampleMax, points[0].red, points[0].color]).toEqual([1, 2.5, '#ffffff']);
  });

  it('refuses a point outside the image, a malformed one, and an image past the limit', async () => {
    const file = await row(1, [1, 2]);
    expectProblem(
      await service.upload('/analysis?at=2,0', file),
      400,
      'invalid_parameter',
      /from 0,0 to 1,0/,
    );
    expectProblem(
      await service.upload('/analysis?at=1', file),
      400,
      'invalid_parameter',
      /pairs of whole numbers/,
    );
    const large = await toSharp(noise(400, 300, 1))
      .png()
      .toBuffer();
    expectProblem(await service.upload('/analysis', large), 413, 'too_many_pixels');
  });
});

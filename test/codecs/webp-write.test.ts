import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { webp } from '../../src/codecs/webp/index.ts';
import { write } from '../../src/codecs/writer.ts';
import { decoded, maxDifference, noise, painted, psnr, toSharp, waves } from '../support/images.ts';

// libwebp, inside sharp, reads every file here.

const encoded = (picture, more = {}) =>
  write(
    webp.writer,
    { kind: picture.frames ? 'frames' : 'rows', ...picture },
    { layout: 'rgb8', quality: 80, ...more },
  );

const channelOf = ({ data, channels }, channel) => data.filter((_, i) => i % channels === channel);

describe('a lossy WebP', () => {
  it.each([
    [1, 1],
    [2, 3],
    [17, 15],
    [33, 47],
    [16383, 2],
    [1, 16383],
  ])('of %i by %i pixels shows its picture', async (width, height) => {
    const raster = painted(
      width,
      height,
      3,
      'uint8',
      (x, y, c) => 0.3 + 0.15 * c + 0.2 * Math.sin((x + y) / 9),
    );
    const shown = await decoded(await encoded({ raster }));
    expect(shown).toMatchObject({ width, height, channels: 3 });
    expect(psnr(shown.data, raster.data)).toBeGreaterThan(35);
  });

  it('keeps black, white and the primaries at their levels', async () => {
    for (let corner = 0; corner < 8; corner++) {
      const raster = painted(48, 48, 3, 'uint8', (_x, _y, c) => (corner >> c) & 1);
      expect(maxDifference((await decoded(await encoded({ raster }))).data, raster.data)).toBeLessThan(4);
    }
  });

  it("grows truer and larger with its quality, and stays near libwebp's at the same number", async () => {
    const [smooth, grain] = [waves(160, 120).data, noise(160, 120, 1).data];
    const raster = painted(160, 120, 3, 'uint8', (x, y, c) => {
      const at = 160 * y + x;
      return (0.8 * smooth[3 * at + c] + 0.1 * grain[at]) / 255;
    });
    let last = { bytes: 0, truth: 0 };
    for (const quality of [1, 30, 80, 90, 100]) {
      const file = await encoded({ raster }, { quality });
      const truth = psnr((await decoded(file)).data, raster.data);
      const theirs = await decoded(await toSharp(raster).webp({ quality }).toBuffer());
      expect(truth).toBeGreaterThan(Math.max(last.truth, psnr(theirs.data, raster.data) - 3));
      expect(file.length).toBeGreaterThan(last.bytes);
      last = { bytes: file.length, truth };
    }
  });

  it('keeps alpha exact, and spends nothing on the colours that it hides', async () => {
    const [smooth, grain] = [waves(99, 70).data, noise(99, 70).data];
    const cutOut = (hidden) =>
      painted(99, 70, 4, 'uint8', (x, y, c) => {
        const alpha = Math.max(0, Math.min(1, (30 - Math.hypot(x - 50, y - 35)) / 5));
        return c === 3 ? alpha : (alpha > 0 ? smooth : hidden)[3 * (99 * y + x) + c] / 255;
      });
    const raster = cutOut(grain);
    const [file, tidy] = await Promise.all(
      [raster, cutOut(smooth)].map((each) => encoded({ raster: each }, { layout: 'rgba8' })),
    );
    expect(maxDifference(channelOf(await decoded(file), 3), channelOf(raster, 3))).toBe(0);
    const [shown, exact] = await Promise.all(
      [sharp(file), toSharp(raster)].map((image) => image.flatten({ background: 'grey' }).raw().toBuffer()),
    );
    expect(psnr(shown, exact)).toBeGreaterThan(35);
    expect(file.length).toBeLessThan(1.1 * tidy.length);
  });
});

describe('an animated WebP', () => {
  const [WIDTH, HEIGHT] = [101, 75];

  async function played(count, paint, channels = 3, each = 50) {
    const frames = Array.from({ length: count }, (_, frame) =>
      painted(WIDTH, HEIGHT, channels, 'uint8', (x, y, c) => paint(x, y, c, frame)),
    );
    const animation = { delays: frames.map(() => each), loop: 2 };
    const file = await encoded({ frames, animation }, { layout: channels === 3 ? 'rgb8' : 'rgba8' });
    const { pages, delay, loop } = await sharp(file).metadata();
    const shown = await Promise.all(Array.from({ length: pages }, (_, page) => decoded(file, { page })));
    return { file, frames, shown, delay, loop };
  }

  const isSprite = (x, y, frame) => Math.hypot(x - 15 - 7 * frame, y - 40) < 8;

  it('stores only what moves', async () => {
    const grain = noise(WIDTH, HEIGHT, 1).data;
    const paint = (x, y, _, frame) => (isSprite(x, y, frame) ? 1 : 0.2 + grain[WIDTH * y + x] / 1000);
    const { file, frames, shown } = await played(10, paint);
    expect(file.length).toBeLessThan(3 * (await encoded({ raster: frames[0] })).length);
    for (const [i, frame] of frames.entries())
      expect(psnr(channelOf(shown[i], 1), channelOf(frame, 1))).toBeGreaterThan(30);
  });

  it('leaves no ghost after a fade of one level a frame', async () => {
    const { shown } = await played(61, (x, y, _, frame) => (40 + (isSprite(x, y, 5) ? 60 - frame : 0)) / 255);
    const last = channelOf(shown.at(-1), 1);
    expect(maxDifference(last, new Uint8Array(last.length).fill(40))).toBeLessThan(4);
  });

  it.each([1, 0.5])('clears the place that a sprite of alpha %f has left', async (alpha) => {
    const paint = (x, y, c, frame) => (isSprite(x, y, frame) || x < 3 ? [0.8, 0.5, 0.2, alpha][c] : 0);
    const { frames, shown } = await played(8, paint, 4);
    for (const [i, frame] of frames.entries())
      expect(maxDifference(channelOf(shown[i], 3), channelOf(frame, 3))).toBe(0);
  });

  it.each([
    [50, [150, 100]],
    [0, [300, 200]],
  ])('gives the time for which a repeated frame of %i ms plays to the one before', async (each, expected) => {
    const { delay, loop } = await played(
      5,
      (x, y, _, frame) => Number(isSprite(x, y, Math.floor(frame / 3))),
      3,
      each,
    );
    expect({ delay, loop }).toEqual({ delay: expected, loop: 2 });
  });
});

import { describe, expect, it } from 'vitest';
import { bytesOf } from '../../../src/base/raster.ts';
import { pngPalette } from '../../../src/codecs/png/palette.ts';
import { rotateFreely } from '../../../src/operations/angle.ts';
import { indexedPixel } from '../../../src/operations/canvas.ts';
import { extractChannel, replaceChannel } from '../../../src/operations/channels.ts';
import { withChannels, withSampleType } from '../../../src/operations/convert.ts';
import { drago } from '../../../src/operations/drago.ts';
import { threshold, toGreyRamp } from '../../../src/operations/grey-ramp.ts';
import { overlay } from '../../../src/operations/layer.ts';
import { reduceDepth } from '../../../src/operations/reduce-depth.ts';
import { statisticsOf } from '../../../src/operations/statistics.ts';
import { fromPalette, toPalette } from '../../../src/operations/to-palette.ts';
import { adjustTone } from '../../../src/operations/tone.ts';
import { readCorpus } from '../../support/corpus.ts';
import { decoded, maxDifference, noise, painted, pixelAt, psnr, waves } from '../../support/images.ts';
import { CHANNEL, DITHER, freeImageDriver, QUANTIZER } from '../freeimage/driver.ts';

const freeImage = freeImageDriver();
const picture = noise(64, 48);
const ramp = painted(256, 4, 1, 'uint8', (x) => x / 255);
const BLACK = [0, 0, 0, 255];

const difference = (ours, theirs) =>
  maxDifference(withChannels(fromPalette(ours), theirs.channels).data, theirs.data);

describe('tone', () => {
  it.each([
    ['gamma', 0.4],
    ['gamma', 2.2],
    ['brightness', -100],
    ['brightness', -35],
    ['brightness', 60],
    ['contrast', -70],
    ['contrast', 30],
    ['contrast', 100],
    ['invert', 1],
  ])('%s %d agrees within a level', async (name, value) => {
    expect(
      difference(adjustTone(picture, { [name]: value }), await freeImage.apply(picture, name, value)),
    ).toBeLessThanOrEqual(1);
  });

  it('combines adjustments in the same order', async () => {
    const ours = adjustTone(picture, { brightness: 20, contrast: 45, gamma: 1.7, invert: true });
    expect(difference(ours, await freeImage.apply(picture, 'adjust', 20, 45, 1.7, 1))).toBeLessThanOrEqual(1);
  });

  it.each(['rgb', 'r', 'g', 'b', 'a'])('applies a curve to %s exactly', async (curveChannel) => {
    const source = noise(64, 48, 4);
    const curve = [...noise(256, 1, 1).data];
    const theirs = await freeImage.apply(source, 'curve', CHANNEL[curveChannel], ...curve);
    expect(difference(adjustTone(source, { curve, curveChannel }), theirs)).toBe(0);
  });

  it('differs on grey, which the library weighs as Rec. 709 does', async () => {
    const red = painted(1, 1, 3, 'uint8', (_x, _y, c) => Number(c === 0));
    expect(withChannels(red, 1).data[0]).toBe(76);
    expect((await freeImage.apply(red, 'grey')).data[0]).toBe(54);
  });

  it("maps high dynamic range within two levels: the library's logarithm is up to 1.4% off", async () => {
    const scene = painted(
      96,
      64,
      3,
      'float32',
      (x, y, c) => 10 ** (x / 19 - 2.5) * (0.55 + 0.45 * Math.sin(y / 5 + 2 * c)),
    );
    // The library reads a Portable FloatMap top row first.
    const theirs = await freeImage.apply(
      Buffer.concat([Buffer.from('PF\n96 64\n-1.0\n'), bytesOf(scene.data)]),
      'drago',
    );
    expect(difference(withSampleType(drago(scene), 'uint8'), theirs)).toBeLessThanOrEqual(2);
  });
});

describe('channels', () => {
  const source = noise(64, 48, 4);

  it.each(['r', 'g', 'b', 'a'])('extracts and replaces %s exactly', async (name) => {
    const plane = noise(64, 48, 1, 'uint8', 7);
    expect(
      difference(extractChannel(source, name), await freeImage.apply(source, 'get-channel', CHANNEL[name])),
    ).toBe(0);
    expect(
      difference(
        replaceChannel(source, name, plane),
        await freeImage.apply(source, 'set-channel', plane, CHANNEL[name]),
      ),
    ).toBe(0);
  });

  it.each([256, 128, 51])('pastes at an opacity of %i in 256 within a level', async (alpha) => {
    const top = noise(20, 10, 3, 'uint8', 3);
    const ours = overlay(picture, top, { x: 7, y: 30, opacity: alpha / 256 });
    expect(difference(ours, await freeImage.apply(picture, 'paste', top, 7, 30, alpha))).toBeLessThanOrEqual(
      1,
    );
  });

  it.each([
    ['red', 'r'],
    ['green', 'g'],
    ['blue', 'b'],
  ])('counts the same %s histogram', async (name, letter) => {
    expect(statisticsOf(picture).histogram[name]).toEqual(
      JSON.parse(await freeImage.print(picture, 'histogram', CHANNEL[letter])),
    );
  });
});

describe('angle', () => {
  it.each([17, -100.5, 180])(
    'interpolates %d degrees as the library does the opposite angle',
    async (angle) => {
      const ours = rotateFreely(picture, {
        angle,
        pivot: { x: 20.5, y: 11 },
        translate: { x: 3.25, y: -6 },
        corners: 'mirror',
      });
      expect(
        difference(ours, await freeImage.apply(picture, 'rotate-ex', -angle, 3.25, -6, 20.5, 11, 0)),
      ).toBeLessThanOrEqual(1);
    },
  );

  it.each([90, 180, 270])('turns %i degrees exactly', async (angle) => {
    expect(
      difference(
        rotateFreely(picture, { angle, corners: BLACK }),
        await freeImage.apply(picture, 'rotate', -angle),
      ),
    ).toBe(0);
  });

  it.each([10, 45, 200])('grows the canvas for %i degrees as much, to two pixels', async (angle) => {
    const ours = rotateFreely(waves(200, 120), { angle, corners: BLACK });
    const theirs = await freeImage.apply(waves(200, 120), 'rotate', -angle);
    expect(maxDifference([ours.width, ours.height], [theirs.width, theirs.height])).toBeLessThanOrEqual(2);
  });
});

describe('fewer colours', () => {
  it.each([1, 100, 255])('thresholds at %i exactly', async (level) => {
    expect(difference(threshold(ramp, level), await freeImage.apply(ramp, 'threshold', level))).toBe(0);
  });

  it.each(Object.keys(DITHER))('%s renders greys at least as truly', async (dither) => {
    const steps = painted(48, 48 * 16, 1, 'uint8', (_x, y) => Math.floor(y / 48) / 15);
    const error = (raster) => {
      const { data } = withChannels(fromPalette(raster), 1);
      const means = Array.from(
        { length: 16 },
        (_, i) => data.subarray(i * 2304, (i + 1) * 2304).reduce((a, b) => a + b) / 2304,
      );
      return maxDifference(
        means,
        means.map((_, i) => i * 17),
      );
    };
    expect(error(toGreyRamp(steps, 1, dither))).toBeLessThanOrEqual(
      error(await freeImage.apply(steps, 'dither', DITHER[dither])),
    );
  });

  it.each([
    ['555', [5, 5, 5]],
    ['565', [5, 6, 5]],
  ])('rounds to %s, where the library truncates', async (name, bits) => {
    const ours = reduceDepth(picture, { type: 'uint8', bits, dither: 'none' });
    const theirs = await freeImage.apply(picture, name);
    expect(difference(ours, theirs)).toBeLessThanOrEqual(9);
    expect(psnr(ours.data, picture.data)).toBeGreaterThan(psnr(theirs.data, picture.data));
  });

  const photos = ['kodim05', 'kodim08', 'kodim19', 'kodim23'];
  it.each(photos.flatMap((name) => Object.keys(QUANTIZER).map((quantizer) => [name, quantizer])))(
    "%s in 256 colours by %s reaches the library's PSNR, less 0.5 dB",
    async (name, quantizer) => {
      const photo = await decoded(readCorpus(`photos/${name}.png`));
      const ours = psnr(
        fromPalette(toPalette(photo, { colours: 256, quantizer, dither: 'none', alpha: 'none' })).data,
        photo.data,
      );
      const theirs = psnr(
        (await freeImage.apply(photo, 'quantize', QUANTIZER[quantizer], 256)).data,
        photo.data,
      );
      console.info(`${name} ${quantizer}: ${ours.toFixed(2)} dB, FreeImage ${theirs.toFixed(2)} dB`);
      expect(ours).toBeGreaterThan(theirs - 0.5);
    },
  );
});

describe('canvas', () => {
  it.each([
    [8, [90, 90, 90], undefined],
    [4, [200, 30, 60], undefined],
    [4, undefined, 5],
    [8, [200, 30, 60], 7],
    [1, [200, 30, 60], 1],
    [1, [255, 255, 255], undefined],
    [1, [0, 0, 255], undefined],
  ])('at %i bits, for %j and index %s, has the same palette and fill', async (bits, colour, index) => {
    const file = await freeImage.file('', 'allocate', bits, ...(colour ?? [-1, 0, 0]), index ?? 0);
    const ours = indexedPixel(bits, { color: colour && [...colour, 255], index });
    expect(ours.palette[ours.data[0]].slice(0, 3)).toEqual(pixelAt(await decoded(file), 0, 0));
    // The library saves a grey ramp as a grey file, with no palette.
    const ramp = Array.from({ length: 2 ** bits }, (_, i) => [
      ...Array(3).fill((i * 255) / (2 ** bits - 1)),
      255,
    ]);
    const theirs = pngPalette(file)?.colours ?? ramp;
    expect(ours.palette).toEqual(theirs);
  });
});

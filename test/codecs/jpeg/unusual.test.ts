import { describe, expect, it } from 'vitest';
import { jpeg } from '../../../src/codecs/jpeg/index.ts';
import { allJpegSegments } from '../../../src/containers/jpeg-segments.ts';
import { bytes } from '../../support/bytes.ts';
import { samplesOf } from '../../support/decoding.ts';
import { decoded, maxDifference, noise, psnr, toSharp, waves } from '../../support/images.ts';
import { expectCutsRefused, failureOf } from '../../support/readers.ts';
import { losslessJpegOf } from '../builders/lossless-jpeg.ts';

const rowsOf = ({ data, height }) =>
  Array.from({ length: height }, (_, y) => [
    ...data.subarray((y * data.length) / height, ((y + 1) * data.length) / height),
  ]);

describe('lossless JPEG', () => {
  it.each([1, 2, 3, 4, 5, 6, 7])(
    'is read as libjpeg reads it under predictor %i, and at 16 bits',
    async (predictor) => {
      const [colour, deep] = [noise(9, 5), noise(9, 5, 1, 'uint16')];
      const file = losslessJpegOf(rowsOf(colour), { channels: 3, predictor });
      expect((await decoded(file)).data).toEqual(colour.data);
      expect(await samplesOf(jpeg, file)).toEqual([...colour.data]);
      expect(await samplesOf(jpeg, losslessJpegOf(rowsOf(deep), { precision: 16, predictor }))).toEqual([
        ...deep.data,
      ]);
    },
  );

  it("is refused in FFmpeg's own colours of 9 bits", async () => {
    const file = losslessJpegOf([[1, 2, 3]], { channels: 3, precision: 9 });
    expect((await failureOf(jpeg, file)).code).toBe('unsupported_content');
  });

  it('spreads 12 bits over 16, across restarts', async () => {
    const file = losslessJpegOf(
      [
        [0, 4095],
        [1365, 2730],
      ],
      { precision: 12, restarts: true },
    );
    expect(await samplesOf(jpeg, file)).toEqual([0, 65535, 21845, 43690]);
  });

  it('is refused when cut', () => expectCutsRefused(jpeg, losslessJpegOf(rowsOf(noise(30, 30, 1)))));
});

describe.each([
  ['baseline', (image) => image.jpeg()],
  ['progressive', (image) => image.jpeg({ progressive: true })],
  ['CMYK', (image) => image.toColourspace('cmyk').jpeg()],
])('a %s JPEG', (_, save) => {
  const made = () => save(toSharp(waves(320, 240))).toBuffer();

  it('is read with stray bytes before each segment and before its end', async () => {
    const file = await made();
    const starts = [...allJpegSegments(file).map(({ data, end }) => end - data.length - 4), file.length - 2];
    const strewn = bytes(
      [0, ...starts].map((start, i) => [i > 0 ? [0, 7, 0x42] : [], file.subarray(start, starts[i])]),
    );
    expect(maxDifference(await samplesOf(jpeg, strewn), await samplesOf(jpeg, file))).toBeLessThanOrEqual(3);
  });

  it.each([1, 3, 6, 12])('is read without its last %i bytes', async (count) => {
    const file = await made();
    expect(
      psnr(await samplesOf(jpeg, file.subarray(0, -count)), await samplesOf(jpeg, file)),
    ).toBeGreaterThan(33);
  });

  it('is refused without its last twentieth', async () => {
    const file = await made();
    expect((await failureOf(jpeg, file.subarray(0, Math.floor(file.length * 0.95)))).code).toBe(
      'damaged_image',
    );
  });
});

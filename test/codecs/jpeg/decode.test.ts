import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rasterOfStream } from '../../../src/base/rows.ts';
import { openJpeg } from '../../../src/codecs/jpeg/read.ts';
import { DecoderDeclined } from '../../../src/codecs/shared/declined.ts';
import { withChannels } from '../../../src/operations/convert.ts';
import { wholeAxis } from '../../../src/resample/axis.ts';
import { resamplePlanes } from '../../../src/resample/planes/resample.ts';
import { be16, bytes } from '../../support/bytes.ts';
import { decoded, maxDifference, noise, psnr, seededRandom, toSharp, waves } from '../../support/images.ts';
import { jpegOf, texture, withRestartOutOfTurn } from '../builders/jpeg.ts';

/** By our decoder alone: a file that it leaves to sharp fails the test. */
const ours = async (file) => withChannels(rasterOfStream((await openJpeg(file)).offers.rows), 3).data;

async function expectLikeLibjpeg(file) {
  const [found, expected] = [await ours(file), (await decoded(file)).data];
  expect(maxDifference(found, expected)).toBeLessThanOrEqual(4);
  if (found.length > 300) expect(psnr(found, expected)).toBeGreaterThan(50);
}

const SAMPLINGS = [
  '11',
  '22',
  '11 11 11',
  '21 11 11',
  '12 11 11',
  '22 11 11',
  '41 11 11',
  '42 11 11',
  '31 11 11',
  '22 21 12',
  '22 22 11',
];

describe('the JPEG decoder agrees with libjpeg', () => {
  it.each(SAMPLINGS)('at a sampling of %s, whatever the size, the restarts and the scans', (factors) => {
    const sampling = factors.split(' ').map((pair) => [...pair].map(Number));
    const files = fc.record({
      width: fc.integer({ min: 1, max: 70 }),
      height: fc.integer({ min: 1, max: 70 }),
      restart: fc.constantFrom(0, 1, 2, 7),
      interleaved: fc.boolean(),
      step: fc.constantFrom(1, 9),
    });
    return fc.assert(
      fc.asyncProperty(files, (file) => expectLikeLibjpeg(jpegOf({ ...file, sampling, paint: texture }))),
      { numRuns: 15 },
    );
  });

  it.each([
    { quality: 100 },
    { quality: 5 },
    { quality: 90, optimiseCoding: false },
    { quality: 100, progressive: true, chromaSubsampling: '4:4:4' },
    { quality: 60, progressive: true },
    { quality: 80, mozjpeg: true },
  ])('on files made with %j, which are longer than its window', async (options) => {
    for (const source of [noise(403, 301), waves(403, 301), noise(403, 301, 1)])
      await expectLikeLibjpeg(await toSharp(source).jpeg(options).toBuffer());
  });

  it('on fill bytes before restart markers, and on bytes left over after the last block', async () => {
    const file = jpegOf({ width: 40, height: 40, restart: 2, paint: texture });
    const filled = file.toString('latin1').replace(/\xff[\xd0-\xd7]/g, '\xff\xff$&');
    await expectLikeLibjpeg(bytes(filled.slice(0, -2), 1, 2, 3, 0xff, 0xd9));
  });
});

describe('a JPEG of another kind is read by sharp', () => {
  const adobeRgb = bytes(0xff, 0xee, be16(14), 'Adobe', be16(100, 0, 0), 0);
  const plain = { width: 24, height: 24, paint: texture };

  it.each([
    ['RGB', () => jpegOf({ ...plain, sampling: Array(3).fill([1, 1]), before: adobeRgb })],
    [
      'chroma finer than luma',
      () =>
        Buffer.from(
          jpegOf(plain).toString('latin1').replace('\x01\x22\0\x02\x11', '\x01\x11\0\x02\x22'),
          'latin1',
        ),
    ],
  ])('%s', async (_, make) => {
    const image = await openJpeg(make());
    expect([image.offers.rows, image.offers.planes]).toEqual([undefined, undefined]);
    expect((await image.decode()).data).toEqual((await decoded(make(), { failOn: 'error' })).data);
  });

  it('a restart marker out of turn', async () => {
    const file = withRestartOutOfTurn();
    await expect(ours(file)).rejects.toBeInstanceOf(DecoderDeclined);
    const { data } = await (await openJpeg(file)).decode();
    expect(data).toEqual((await decoded(file, { failOn: 'error' })).data);
  });
});

describe('a damaged JPEG', () => {
  /** All that our decoder makes of a file, at full size and reduced. */
  async function outcomeOf(file) {
    const { rows, planes } = (await openJpeg(file).catch(() => undefined))?.offers ?? {};
    if (!rows || rows.width * rows.height > 1e5) return undefined;
    const [x, y] = [rows.width, rows.height].map((length) => wholeAxis(length, Math.ceil(length / 4)));
    return [() => [rasterOfStream(rows)], () => resamplePlanes(planes, x, y, { subsampling: '4:2:0' })].map(
      (decode) => {
        try {
          return Buffer.concat(decode().map(({ data }) => data)).toString('base64');
        } catch (error) {
          if (!(error instanceof DecoderDeclined)) throw error;
          return undefined;
        }
      },
    );
  }

  it('comes out the same whatever was decoded before it', async () => {
    const others = await Promise.all(
      [1, 2].map((seed) =>
        toSharp(noise(96, 96, 3, 'uint8', seed))
          .jpeg({ progressive: seed > 1 })
          .toBuffer(),
      ),
    );
    const sound = [
      jpegOf({ width: 45, height: 37, restart: 3, step: 4, paint: texture }),
      jpegOf({ width: 45, height: 37, interleaved: false, step: 4, paint: texture }),
      await toSharp(noise(45, 37)).jpeg({ progressive: true }).toBuffer(),
    ];
    const random = seededRandom(7);
    const below = (count) => Math.floor(random() * count);
    const seen = new Set();
    for (let round = 0; round < 450; round++) {
      const whole = Buffer.from(sound[round % sound.length]);
      const at = below(whole.length - 2);
      whole[at] = below(256);
      const file =
        round % 4
          ? whole
          : bytes(whole.subarray(0, at), whole.subarray(Math.min(at + below(300), whole.length - 2)));
      const outcomes = [];
      for (const other of others) outcomes.push(await outcomeOf(other).then(() => outcomeOf(file)));
      expect(outcomes[0]).toEqual(outcomes[1]);
      seen.add(outcomes[0]?.every(Boolean));
    }
    expect(seen).toEqual(new Set([true, false, undefined]));
  });
});

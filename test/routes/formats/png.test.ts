import { deflateRawSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { chunk, pngOf } from '../../codecs/builders/png.ts';
import { be32 } from '../../support/bytes.ts';
import { decoded } from '../../support/images.ts';
import { useService } from '../../support/service.ts';
import { colourOf, expectNear } from '../../support/shown.ts';

const service = useService();

describe("a PNG's colour chunks", () => {
  const gamma = (value) => chunk('gAMA', be32(value));
  const usual = chunk('cHRM', be32(31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000));
  const swapped = chunk('cHRM', be32(31270, 32900, 30000, 60000, 64000, 33000, 15000, 6000));
  const STORED = [128, 64, 32];

  // The colours are Chromium's, but for the pair that stands for sRGB.
  it.each([
    ['a gamma of 1', [gamma(100_000)], [188, 137, 99]],
    ['a gamma just past the neutral ones', [gamma(48_000)], [134, 67, 30]],
    ['a neutral gamma', [gamma(47_000)], STORED],
    ['a gamma of 0', [gamma(0)], STORED],
    ['swapped primaries', [gamma(45_455), swapped], [62, 129, 26]],
    ['primaries without a gamma', [swapped], STORED],
    ['primaries of zeros', [gamma(100_000), chunk('cHRM', be32(0, 0, 0, 0, 0, 0, 0, 0))], STORED],
    ['sRGB beside a gamma', [chunk('sRGB', 0), gamma(100_000)], STORED],
    ["sRGB's code points beside a gamma", [chunk('cICP', 1, 13, 0, 1), gamma(100_000)], STORED],
    ['the pair that stands for sRGB', [gamma(45_455), usual], STORED],
  ])('are followed for %s', async (_, more, colour) =>
    expectNear(await colourOf(service, pngOf(STORED, { more })), colour),
  );

  it('apply to grey', async () =>
    expectNear(
      await colourOf(service, pngOf([128], { colourType: 0, more: [gamma(100_000)] })),
      [188, 188, 188],
    ));

  it('become a profile under m=all, and the pixels stay', async () => {
    const output = await service.resize(pngOf(STORED, { more: [gamma(100_000)] }), 'c=png&m=all');
    expect([...(await decoded(output)).data]).toEqual(STORED);
    expectNear([...(await sharp(output).raw().toBuffer())], [188, 137, 99]);
  });
});

it("reads Xcode's PNG, with blue first and premultiplied", async () => {
  const file = pngOf([10, 20, 51, 51], {
    colourType: 6,
    first: [chunk('CgBI', be32(0x50002006))],
    deflate: deflateRawSync,
  });
  expect(await colourOf(service, file)).toEqual([255, 100, 50, 51]);
});

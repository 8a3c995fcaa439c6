import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { SRGB_CHROMATICITIES } from '../../../src/colour/primaries.ts';
import { writeProfile } from '../../../src/colour/write-profile.ts';
import { withSegment } from '../../codecs/builders/gain-map.ts';
import { chunk, pngOf } from '../../codecs/builders/png.ts';
import { useService } from '../../support/service.ts';
import { colourOf, expectNear, flat } from '../../support/shown.ts';

const service = useService();

const toSrgb = (light) => 255 * (1.055 * light ** (1 / 2.4) - 0.055);
const iccp = (profile) => chunk('iCCP', 'p\0\0', deflateSync(profile));
const marked = (samples, ...more) => pngOf(samples, { more });
const gamma = (exponent, codePoints?) => writeProfile('Test', exponent, SRGB_CHROMATICITIES, codePoints);

// BT.2100's two signals for a colour in nits. Below half of diffuse white, which is 203 nits, no highlight is compressed.
const NITS = [8, 25, 90];
const SHOWN = NITS.map((nits) => toSrgb(nits / 203));
const SIGNALS = {
  16: NITS.map((nits) => {
    const power = (nits / 10_000) ** (2610 / 16384);
    return Math.round(
      255 * ((3424 / 4096 + (2413 / 128) * power) / (1 + (2392 / 128) * power)) ** (2523 / 32),
    );
  }),
  18: NITS.map((nits) => {
    const luminance = (0.2627 * NITS[0] + 0.678 * NITS[1] + 0.0593 * NITS[2]) / 1000;
    const scene = (nits / 1000) * luminance ** (-0.2 / 1.2);
    return Math.round(
      255 *
        (scene <= 1 / 12
          ? Math.sqrt(3 * scene)
          : 0.17883277 * Math.log(12 * scene - 0.28466892) + 0.55991073),
    );
  }),
};

describe.each([16, 18])('light that is coded by transfer %i', (transfer) => {
  it('is shown when code points mark it', async () => {
    expectNear(
      await colourOf(service, marked(SIGNALS[transfer], chunk('cICP', 1, transfer, 0, 1))),
      SHOWN,
      2,
    );
  });

  it("is shown when a profile's cicp tag marks it, whatever its curves are", async () => {
    expectNear(
      await colourOf(service, marked(SIGNALS[transfer], iccp(gamma(6, [1, transfer, 0, 1])))),
      SHOWN,
      2,
    );
  });

  it('is shown again after its profile has been carried', async () => {
    const kept = await service.resize(
      marked(SIGNALS[transfer], chunk('cICP', 1, transfer, 0, 1)),
      'c=png&m=all',
    );
    expectNear(await colourOf(service, kept), SHOWN, 2);
  });
});

describe('a grey picture with an RGB profile', () => {
  it.each(['c=png', 'c=png&m=all', 'c=jpeg&w=4'])('is converted through it for %s', async (query) => {
    const grey = await flat([128, 128, 128]).toColourspace('b-w').jpeg().toBuffer();
    const output = await service.resize(withSegment(grey, 0xe2, 'ICC_PROFILE\0', 1, 1, gamma(1.8)), query);
    expect((await sharp(output).metadata()).icc).toBeUndefined();
    expectNear(await colourOf(service, output), [toSrgb((128 / 255) ** 1.8)]);
  });
});

describe("a PNG's cICP chunk", () => {
  const linear = iccp(gamma(1));
  it.each([
    ['wins over a profile', [chunk('cICP', 1, 4, 0, 1), linear], toSrgb((64 / 255) ** 2.2)],
    ['wins when it names sRGB', [linear, chunk('cICP', 1, 13, 0, 1)], 64],
    ['yields when it says nothing', [chunk('cICP', 2, 2, 0, 1), linear], toSrgb(64 / 255)],
  ])('%s', async (_, chunks, level) =>
    expectNear(await colourOf(service, marked([64, 64, 64], chunks)), [level]),
  );

  it('stretches the narrow range', async () => {
    expectNear(await colourOf(service, marked([16, 235, 89], chunk('cICP', 1, 13, 0, 0))), [0, 255, 85]);
  });
});

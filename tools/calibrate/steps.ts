import type { Raster } from '../../src/base/raster.ts';
import { encodeAtStep } from '../../src/codecs/jpeg/write.ts';
import { planesOfRaster } from '../../src/codecs/jpeg/ycc.ts';
import { stillFile } from '../../src/codecs/webp/container.ts';
import { pictureChunks } from '../../src/codecs/webp/encode/picture.ts';
import { USUAL_EFFORT } from '../../src/codecs/webp/method.ts';
import { curveOf, peerCurve, valueAt } from './curves.ts';
import type { Picture } from './pictures.ts';
import { inParallel } from './pictures.ts';

/**
 * Each encoder's peer is measured at `qualities`, and the encoder itself at `steps`. `ends` are its steps at 1 and 100.
 * `asGood` is the share of pictures that must score as well as the peer's. It is higher for WebP, where a number that
 * people have chosen must keep its look.
 */
export const SCALES = {
  jpeg: {
    qualities: [5, 10, 20, 35, 50, 65, 75, 85, 92, 97],
    steps: [0.7, 1.5, 3, 5, 8, 12, 18, 28, 45, 80, 150],
    ends: [200, 0.2],
    asGood: 1 / 2,
    encode: (raster: Raster, step: number) =>
      encodeAtStep(planesOfRaster(raster, { subsampling: '4:2:0' }), step),
  },
  webp: {
    qualities: [3, 10, 25, 50, 75, 80, 85, 90, 95],
    steps: [2.5, 4, 7, 11, 16, 23, 33, 48, 75, 120, 190],
    ends: [170, 2],
    asGood: 2 / 3,
    encode: async (raster: Raster, step: number) =>
      stillFile(raster, await pictureChunks(raster, { step, effort: USUAL_EFFORT })),
  },
};

/** For each quality of its peer, the step at which our encoder is as good on enough pictures, by both metrics. */
export async function fitSteps(pictures: readonly Picture[]) {
  const fitted: Record<string, { qualities: number[]; steps: number[] }> = {};
  for (const format of ['jpeg', 'webp'] as const) {
    const { qualities, steps, ends, asGood, encode } = SCALES[format];
    const curves = await inParallel(pictures, async ({ raster }) => ({
      peer: await peerCurve(raster, format, qualities),
      own: await curveOf(raster, steps, (step) => encode(raster, step)),
    }));
    const stepBy = (metric: number, i: number) =>
      curves
        .map(({ peer, own }) => valueAt(own, 'setting', metric, peer[i].distances[metric]))
        .sort((a, b) => a - b)[Math.floor((1 - asGood) * curves.length)];
    const equal = qualities.map((_, i) => Number(Math.min(stepBy(0, i), stepBy(1, i)).toPrecision(3)));
    fitted[format] = { qualities: [1, ...qualities, 100], steps: [ends[0], ...equal, ends[1]] };
  }
  return fitted;
}

import { attempt } from '../../base/attempt.ts';
import type { Raster } from '../../base/raster.ts';
import { COMPRESSION, PHOTOMETRIC } from '../../containers/tiff-tags.ts';
import { linearToSrgb } from '../../resample/srgb.ts';
import { openJpeg } from '../jpeg/read.ts';
import type { Page } from '../tiff/read/page.ts';
import type { Preview } from './previews.ts';
import { blocksOf, DNG_VERSION_TAG } from './recognise.ts';

// A sensor's data does not say how bright its picture should be, and stretching every histogram turns night into day.

const BASELINE_EXPOSURE_TAG = 0xc62a;

/** Cameras leave about one stop of the sensor's range above the white of their pictures. */
const USUAL_GAIN = 2;
const MOST_GAIN = 16;
const CLIPPED_SHARE = 0.01;
const WHITE = 65535;

const meanLevel = (levels: Raster['data']): number => {
  let sum = 0;
  for (const level of levels) sum += level;
  return sum / levels.length;
};

/** The mean 8-bit level of the camera's own smallest picture. A black one is only a placeholder. */
export async function previewLevel(
  file: Buffer,
  pages: readonly Page[],
  previews: readonly Preview[],
): Promise<number | undefined> {
  const jpeg = previews.at(-1);
  const plain = pages.find(
    ({ photometric, compression, bits }) =>
      photometric === PHOTOMETRIC.rgb && compression === COMPRESSION.none && bits === 8,
  );
  const levels = jpeg
    ? await openJpeg(jpeg.bytes)
        .then(async (image) => (await image.decode()).data)
        .catch(() => undefined)
    : plain &&
      attempt(() =>
        Buffer.concat(
          blocksOf(plain).map(({ start, end }) => file.subarray(start, end)),
          plain.width * plain.height * 3,
        ),
      );
  const level = levels && meanLevel(levels);
  return level && level >= 1 ? level : undefined;
}

/** The gain that a DNG asks for. Other formats do not say. */
export function statedGain([first]: readonly Page[]): number | undefined {
  if (!first?.has(DNG_VERSION_TAG)) return undefined;
  const [stops = 0] = first.numbers(BASELINE_EXPOSURE_TAG, 1);
  return Math.abs(stops) <= Math.log2(MOST_GAIN) ? 2 ** stops : 1;
}

const shown = (light: number, gain: number): number => linearToSrgb(Math.min(1, (gain * light) / WHITE));

function gainForLevel(counts: Uint32Array, total: number, level: number): number {
  let [low, high] = [1, MOST_GAIN];
  while (high / low > 1.01) {
    const gain = Math.sqrt(low * high);
    const sum = counts.reduce((sum, count, light) => (count ? sum + count * shown(light, gain) : sum), 0);
    if ((255 * sum) / total < level) low = gain;
    else high = gain;
  }
  return low;
}

function gainBeforeClipping(counts: Uint32Array, total: number): number {
  let light = WHITE;
  for (let above = counts[light]; light > 1 && above < CLIPPED_SHARE * total; above += counts[light]) light--;
  return WHITE / light;
}

/**
 * Turns 16-bit linear light into sRGB that has the mean `level` of the camera's preview. Without one it takes the `stated`
 * gain, or else the usual one as far as the highlights allow.
 */
export function exposeInPlace({ data }: Raster, level?: number, stated?: number): void {
  const counts = new Uint32Array(WHITE + 1);
  for (let i = 0; i < data.length; i++) counts[data[i]]++;
  const gain = level
    ? gainForLevel(counts, data.length, level)
    : (stated ?? Math.min(USUAL_GAIN, gainBeforeClipping(counts, data.length)));
  const levels = new Uint16Array(WHITE + 1).map((_, light) => WHITE * shown(light, gain) + 0.5);
  for (let i = 0; i < data.length; i++) data[i] = levels[data[i]];
}

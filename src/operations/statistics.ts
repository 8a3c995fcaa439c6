import { hasAlpha, isGrey, maxSample, type Raster } from '../base/raster.ts';
import { luma } from './convert.ts';

const BINS = 256;

export interface Statistics {
  /** Pixels at each 8-bit level, clear ones included. Deeper samples go to the nearest level. */
  readonly histogram: Readonly<Record<'red' | 'green' | 'blue' | 'alpha' | 'grey', number[]>>;
  /** Red, green, blue and alpha on the raster's scale. Each pixel's colour counts by its alpha. */
  readonly mean: readonly number[];
  /** Whether every pixel that shows has equal red, green and blue. */
  readonly neutral: boolean;
}

/** A float that is no number counts as black, and an infinite one as white. */
const finite = (sample: number): number => (Number.isFinite(sample) ? sample : Number(sample > 0));

/** A grey sample stands for each colour, and a picture without alpha is opaque. */
export function statisticsOf({ data, channels }: Raster): Statistics {
  const white = maxSample(data);
  const gain = (BINS - 1) / white;
  const binOf = (sample: number) => Math.min(BINS - 1, Math.max(0, sample * gain + 0.5)) | 0;
  const [toGreen, toBlue] = isGrey(channels) ? [0, 0] : [1, 2];
  const seeThrough = hasAlpha(channels);
  const [reds, greens, blues, alphas, greys] = Array.from({ length: 5 }, () => new Uint32Array(BINS));
  const sums = new Float64Array(4);
  let neutral = true;
  for (let i = 0; i < data.length; i += channels) {
    const red = finite(data[i]);
    const green = finite(data[i + toGreen]);
    const blue = finite(data[i + toBlue]);
    const alpha = seeThrough ? data[i + channels - 1] : white;
    reds[binOf(red)]++;
    greens[binOf(green)]++;
    blues[binOf(blue)]++;
    alphas[binOf(alpha)]++;
    greys[binOf(luma(red, green, blue))]++;
    if (!(alpha > 0)) continue;
    sums[0] += red * alpha;
    sums[1] += green * alpha;
    sums[2] += blue * alpha;
    sums[3] += alpha;
    neutral &&= red === green && green === blue;
  }
  return {
    histogram: { red: [...reds], green: [...greens], blue: [...blues], alpha: [...alphas], grey: [...greys] },
    mean: [
      ...sums.subarray(0, 3).map((sum) => (sum === 0 ? 0 : sum / sums[3])),
      (sums[3] * channels) / data.length,
    ],
    neutral,
  };
}

import { createRaster, hasAlpha, isGrey, type Raster } from '../base/raster.ts';

/** The paper's default bias of 0.85, as the exponent that it stands for. */
const BIAS = Math.log(0.85) / Math.log(0.5);
/** Keeps black from dragging the logarithmic mean to nothing. */
const DARKEST = 2.3e-5;

/** The paper's display curve: Rec. 709's, adapted to a gamma of 2.2. */
const encode = (light: number): number =>
  light <= 0.012 ? light * 6.75 : Math.min(1, 1.099 * light ** (0.9 / 2.2) - 0.099);

/**
 * Rounding, lossy coding and ringing all leave samples above 1. A picture is high-range only if its brightest sample,
 * or its mean excess, is further above than these.
 */
const MOST_OVERSHOOT = 0.4;
const MEAN_OVERSHOOT = 0.01;

/** Whether the picture has light that is brighter than white, which clipping would lose. */
export function exceedsWhite({ data, channels }: Raster): boolean {
  const colours = isGrey(channels) ? 1 : 3;
  let sum = 0;
  for (let i = 0; i < data.length; i += channels) {
    for (let c = 0; c < colours; c++) {
      const excess = data[i + c] - 1;
      if (excess > MOST_OVERSHOOT) return true;
      if (excess > 0) sum += excess;
    }
  }
  return sum > (MEAN_OVERSHOOT * colours * data.length) / channels;
}

/** Rec. 709 luminance. Negative and NaN samples count as black. */
function luminanceAt({ data, channels }: Raster, i: number): number {
  if (isGrey(channels)) return lightOf(data[i]);
  return 0.2126 * lightOf(data[i]) + 0.7152 * lightOf(data[i + 1]) + 0.0722 * lightOf(data[i + 2]);
}

const lightOf = (sample: number): number => Math.max(0, sample || 0);

/** The logarithmic mean and the peak of the luminances that show and are finite. */
function measure(raster: Raster): { mean: number; peak: number } {
  const { data, channels } = raster;
  let [sum, count, peak] = [0, 0, DARKEST];
  for (let i = 0; i < data.length; i += channels) {
    const luminance = luminanceAt(raster, i);
    if (!Number.isFinite(luminance) || (hasAlpha(channels) && data[i + channels - 1] === 0)) continue;
    sum += Math.log(DARKEST + luminance);
    peak = Math.max(peak, luminance);
    count++;
  }
  return { mean: count > 0 ? Math.exp(sum / count) : 1, peak };
}

/**
 * Adaptive logarithmic mapping (Drago, Myszkowski, Annen and Chiba, 2003), from linear float samples of any
 * range to float samples for display, from 0 to 1. Hues are kept, and so is alpha.
 */
export function drago(raster: Raster): Raster {
  const { data: from, channels } = raster;
  const result = createRaster(raster, channels, 'float32');
  const to = result.data;
  const colours = isGrey(channels) ? 1 : 3;
  const { mean, peak } = measure(raster);
  const range = Math.log10(1 + peak / mean);
  for (let i = 0; i < from.length; i += channels) {
    const luminance = luminanceAt(raster, i);
    if (luminance === Number.POSITIVE_INFINITY) {
      to.fill(1, i, i + colours);
    } else if (luminance > 0) {
      const shown = Math.log1p(luminance / mean) / Math.log(2 + 8 * (luminance / peak) ** BIAS) / range;
      for (let c = 0; c < colours; c++) to[i + c] = encode((lightOf(from[i + c]) * shown) / luminance);
    }
    if (channels > colours) to[i + colours] = from[i + colours];
  }
  return result;
}

import { maxSample, type Samples } from '../../base/raster.ts';

/** Interleaved samples in any colour model. */
interface Pixels {
  readonly data: Samples;
  readonly channels: number;
}

/** Premultiplied colour is colour that was laid over black. */
export const BLACK_MATTE: readonly number[] = [0, 0, 0, 0];

/**
 * Recovers straight colour, in place, from colour that was laid over a matte and has its alpha last.
 * `matte` has a value from 0 to 1 for each colour channel.
 */
export function removeMatte({ data, channels }: Pixels, matte: readonly number[]): void {
  const max = maxSample(data);
  const [half, ceiling] = data instanceof Float32Array ? [0, Number.POSITIVE_INFINITY] : [0.5, max];
  for (let at = 0; at < data.length; at += channels) {
    const alpha = data[at + channels - 1];
    if (!(alpha > 0 && alpha < max)) continue;
    for (let c = 0; c < channels - 1; c++) {
      const straight = ((data[at + c] - matte[c] * (max - alpha)) * max) / alpha;
      data[at + c] = Math.min(ceiling, Math.max(0, straight + half));
    }
  }
}

/**
 * Whether every pixel could have come from laying a colour over this matte. Writers that store straight
 * colour in a format which calls for a matte give themselves away by this.
 */
export function fitsMatte({ data, channels }: Pixels, matte: readonly number[]): boolean {
  const max = maxSample(data);
  const slack = max / 32;
  const ceiling = data instanceof Float32Array ? Number.POSITIVE_INFINITY : slack;
  for (let at = 0; at < data.length; at += channels) {
    const alpha = data[at + channels - 1];
    for (let c = 0; alpha < max && c < channels - 1; c++) {
      const share = data[at + c] - matte[c] * (max - alpha);
      if (share < -slack || share > alpha + ceiling) return false;
    }
  }
  return true;
}

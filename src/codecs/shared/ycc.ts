import { maxSample, type Samples } from '../../base/raster.ts';

/**
 * Turns the first three channels from full-range YCbCr into RGB, in place. `weights` are the shares of
 * red, green and blue in luma: by default Rec. 601's, as in JPEG and sYCC.
 */
export function yccToRgb(data: Samples, channels: number, weights: readonly number[] = []): void {
  const [ofRed = 0.299, ofGreen = 0.587, ofBlue = 0.114] = weights;
  const max = maxSample(data);
  const middle = (max + 1) / 2;
  const clip = (value: number) => Math.min(max, Math.max(0, value + 0.5));
  for (let at = 0; at < data.length; at += channels) {
    const luma = data[at];
    const blue = luma + (data[at + 1] - middle) * (2 - 2 * ofBlue);
    const red = luma + (data[at + 2] - middle) * (2 - 2 * ofRed);
    data[at] = clip(red);
    data[at + 1] = clip((luma - ofRed * red - ofBlue * blue) / ofGreen);
    data[at + 2] = clip(blue);
  }
}

import { hasAlpha, maxSample, type Raster, type Samples } from './raster.ts';

function commonBits(words: Int32Array): number {
  const { length } = words;
  let bits = -1;
  let i = 0;
  for (; i < length - 3; i += 4) bits &= words[i] & words[i + 1] & words[i + 2] & words[i + 3];
  for (; i < length; i++) bits &= words[i];
  return bits;
}

/** Whether a run of pixels, whose last channel is alpha, is fully opaque. */
export function areOpaque(samples: Samples, channels: number): boolean {
  // Every screenshot comes this way, and whole pixels are read several times faster than bytes.
  if (samples instanceof Uint8Array && channels === 4 && samples.byteOffset % 4 === 0)
    return commonBits(new Int32Array(samples.buffer, samples.byteOffset, samples.length / 4)) >> 24 === -1;
  const opaque = maxSample(samples);
  for (let i = channels - 1; i < samples.length; i += channels) if (samples[i] !== opaque) return false;
  return true;
}

/** Whether every pixel is fully opaque. `stride` is in samples. */
export function isOpaque({ data, width, height, channels }: Raster, stride = width * channels): boolean {
  if (!hasAlpha(channels)) return true;
  for (let row = 0; row < height * stride; row += stride)
    if (!areOpaque(data.subarray(row, row + width * channels), channels)) return false;
  return true;
}

import { hasAlpha, maxSample, type Raster } from './raster.ts';

/** Whether every pixel is fully opaque. `stride` is in samples. */
export function isOpaque({ data, width, height, channels }: Raster, stride = width * channels): boolean {
  if (!hasAlpha(channels)) return true;
  const opaque = maxSample(data);
  for (let row = 0; row < height * stride; row += stride) {
    const end = row + width * channels;
    for (let i = row + channels - 1; i < end; i += channels) if (data[i] !== opaque) return false;
  }
  return true;
}

import type { Raster } from '../../base/raster.ts';
import { INCHES_PER_METRE, SCREEN_DENSITY } from '../../metadata/density.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import type { EncodeSettings } from '../writer.ts';
import { encodeStrips } from './write-strips.ts';

const INCHES_PER_MILLIMETRE = INCHES_PER_METRE / 1000;

/** The resolutions that sharp takes, rounded inwards. A source can state any. */
const writable = (dpi: number): number => Math.min(25_000_000, Math.max(0.03, dpi));

export async function encodeTiff(frame: Raster, settings: EncodeSettings): Promise<Uint8Array> {
  // TIFF requires a resolution.
  const { x, y } = settings.density ?? SCREEN_DENSITY;
  const density = { x: writable(x), y: writable(y) };
  if (frame.palette || frame.data instanceof Float32Array)
    return encodeStrips(frame, { ...settings, density });
  const xres = density.x * INCHES_PER_MILLIMETRE;
  const yres = density.y * INCHES_PER_MILLIMETRE;
  // Without a compression named, sharp writes lossy JPEG.
  return encodeWithSharp(frame, 'tiff', { compression: 'deflate', predictor: 'horizontal', xres, yres });
}

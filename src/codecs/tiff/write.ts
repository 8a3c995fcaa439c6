import type { Raster } from '../../base/raster.ts';
import { toSharp } from '../../colour/sharp-pixels.ts';
import type { EncodeSettings } from '../codec.ts';
import { encodeIndexedTiff } from './write-indexed.ts';

const MILLIMETRES_PER_INCH = 25.4;

/** TIFF requires a resolution. */
const DEFAULT_DENSITY = { x: 72, y: 72 };

export async function encodeTiff([frame]: readonly Raster[], settings: EncodeSettings): Promise<Uint8Array> {
  const { density = DEFAULT_DENSITY } = settings;
  if (frame.palette) return encodeIndexedTiff(frame, { ...settings, density });
  const [xres, yres] = [density.x / MILLIMETRES_PER_INCH, density.y / MILLIMETRES_PER_INCH];
  // Without a compression named, sharp writes lossy JPEG.
  return toSharp(frame).tiff({ compression: 'deflate', predictor: 'horizontal', xres, yres }).toBuffer();
}

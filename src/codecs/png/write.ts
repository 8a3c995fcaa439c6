import type { Raster } from '../../base/raster.ts';
import { toSharp } from '../../colour/sharp-pixels.ts';
import type { EncodeSettings } from '../codec.ts';
import { withDensity } from './density.ts';
import { encodeIndexedPng } from './write-indexed.ts';

export async function encodePng([frame]: readonly Raster[], settings: EncodeSettings): Promise<Uint8Array> {
  if (frame.palette) return encodeIndexedPng(frame, settings);
  const file = await toSharp(frame).png({ progressive: settings.progressive }).toBuffer();
  return withDensity(file, settings.density);
}

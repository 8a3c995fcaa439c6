import type { Raster } from '../../base/raster.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import type { EncodeSettings } from '../codec.ts';
import { withDensity } from './density.ts';
import { encodeIndexedPng } from './write-indexed.ts';

export async function encodePng([frame]: readonly Raster[], settings: EncodeSettings): Promise<Uint8Array> {
  if (frame.palette) return encodeIndexedPng(frame, settings);
  const file = await encodeWithSharp(frame, 'png', { progressive: settings.progressive });
  return withDensity(file, settings.density);
}

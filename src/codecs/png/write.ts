import type { Raster } from '../../base/raster.ts';
import { pngChunks } from '../../binary/png-chunks.ts';
import { toSharp } from '../../colour/sharp-pixels.ts';
import type { Density } from '../../metadata/blocks.ts';
import type { EncodeSettings } from '../codec.ts';
import { densityChunk, encodeIndexedPng } from './write-indexed.ts';

/** sharp always states a density, which for raw samples is a meaningless pixel per millimetre. */
function withDensity(file: Buffer, density?: Density): Buffer {
  const parts: Uint8Array[] = [];
  let [from, inDensity] = [0, false];
  for (const { type, offset } of pngChunks(file)) {
    if (!inDensity) parts.push(file.subarray(from, offset));
    [from, inDensity] = [offset, type === 'pHYs'];
    if (type === 'IDAT') break;
  }
  return Buffer.concat([...parts, ...(density ? [densityChunk(density)] : []), file.subarray(from)]);
}

export async function encodePng([frame]: readonly Raster[], settings: EncodeSettings): Promise<Uint8Array> {
  if (frame.palette) return encodeIndexedPng(frame, settings);
  const file = await toSharp(frame).png({ progressive: settings.progressive }).toBuffer();
  return withDensity(file, settings.density);
}

import type { Raster } from '../../base/raster.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import type { EncodeSettings } from '../writer.ts';
import { withDensity } from './density.ts';
import { encodeIndexedPng } from './write-indexed.ts';

/** Effort is zlib's level, except that an effort of 0 still compresses. */
const USUAL_LEVEL = 6;

/** Filters shrink photographs and swell drawings, so above the usual effort both ways are tried. */
export const filteringsAt = (effort = USUAL_LEVEL): boolean[] =>
  effort > USUAL_LEVEL ? [false, true] : [false];

export async function encodePng(frame: Raster, settings: EncodeSettings): Promise<Uint8Array> {
  const { effort = USUAL_LEVEL, progressive, density } = settings;
  const compressionLevel = Math.max(1, effort);
  if (frame.palette) return encodeIndexedPng(frame, settings, compressionLevel);
  const files = await Promise.all(
    filteringsAt(effort).map((adaptiveFiltering) =>
      encodeWithSharp(frame, 'png', { progressive, compressionLevel, adaptiveFiltering }),
    ),
  );
  return withDensity(files.sort((a, b) => a.length - b.length)[0], density);
}

import { deflateSync } from 'node:zlib';
import type { Raster } from '../../base/raster.ts';
import { shortest } from '../../bytes/pieces.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import type { EncodeSettings, Writer } from '../writer.ts';
import { withDensity } from './density.ts';
import { COLOUR_TYPES, pngFile } from './file.ts';
import type { Method } from './method.ts';
import { deflateRows, likelyMethods, rowsFor } from './method.ts';
import { encodeIndexedPng } from './write-indexed.ts';

/** Effort is on the scale of zlib's levels, except that an effort of 0 still compresses. */
const USUAL_LEVEL = 6;
const METHODS: readonly Method[] = ['plain', 'filtered', 'runs'];

/** Above the usual effort, every method is tried on the whole picture. */
export const cost: Writer['cost'] = (_, { effort = USUAL_LEVEL }) => ({
  nanosecondsPerPixel: effort > USUAL_LEVEL ? 70 : 10,
});

async function encodeBy(
  method: Method,
  raster: Raster,
  level: number,
  { progressive, density }: EncodeSettings,
): Promise<Uint8Array> {
  // Only sharp can interlace.
  if (progressive) {
    const options = { progressive, compressionLevel: level, adaptiveFiltering: method !== 'plain' };
    return withDensity(await encodeWithSharp(raster, 'png', options), density);
  }
  const header = {
    ...raster,
    bits: 8 * raster.data.BYTES_PER_ELEMENT,
    colourType: COLOUR_TYPES[raster.channels - 1],
    density,
  };
  const rows = rowsFor(method, raster);
  const streams = [deflateRows(rows, raster, method, level)];
  // zlib also finds the repeats that start inside a pixel.
  if (level > USUAL_LEVEL && method !== 'runs') streams.push(deflateSync(rows, { level }));
  return pngFile(header, shortest(streams));
}

export async function encodePng(raster: Raster, settings: EncodeSettings): Promise<Uint8Array> {
  const { effort = USUAL_LEVEL } = settings;
  const level = Math.max(1, effort);
  if (raster.palette) return encodeIndexedPng(raster, settings, level);
  // sharp writes an interlaced file, and has one way for both kinds of filtered rows.
  const all = settings.progressive ? METHODS.filter((method) => method !== 'runs') : METHODS;
  const methods = effort > USUAL_LEVEL ? all : likelyMethods(raster);
  return shortest(await Promise.all(methods.map((method) => encodeBy(method, raster, level, settings))));
}

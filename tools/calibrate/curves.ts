import sharp from 'sharp';
import { interpolate } from '../../src/base/interpolate.ts';
import type { Raster } from '../../src/base/raster.ts';
import { toSharp } from '../../src/sharp/pixels.ts';
import { butteraugli, ssimulacra2 } from './metrics.ts';

// Compares our JPEG and WebP encoders with libjpeg and libwebp, at equal scores in both metrics.

export const METRICS = { butteraugli, 'SSIMULACRA 2': ssimulacra2 };

/** One file of a picture: the setting that made it, its length, and its distance by each metric. */
export interface Point {
  readonly setting: number;
  readonly bytes: number;
  readonly distances: readonly number[];
}

export async function curveOf(
  raster: Raster,
  settings: readonly number[],
  encode: (setting: number) => Uint8Array | Promise<Uint8Array>,
): Promise<Point[]> {
  const points: Point[] = [];
  for (const setting of settings) {
    const file = await encode(setting);
    // sharp decodes WebP with its loop filter, as a browser does.
    const decoded = { ...raster, data: await sharp(file).toColourspace('srgb').raw().toBuffer() };
    const distances = await Promise.all(Object.values(METRICS).map((metric) => metric(raster, decoded)));
    points.push({ setting, bytes: file.length, distances });
  }
  return points;
}

export const peerCurve = (
  raster: Raster,
  format: 'jpeg' | 'webp',
  qualities: readonly number[],
): Promise<Point[]> =>
  curveOf(raster, qualities, (quality) => toSharp(raster).toFormat(format, { quality }).toBuffer());

/** A field's value where the curve, which runs from its best file to its worst, reaches a distance in one metric. */
export function valueAt(
  curve: readonly Point[],
  field: 'setting' | 'bytes',
  metric: number,
  distance: number,
): number {
  // A point that is no worse than an earlier one would make the curve turn back.
  const rising = curve.filter((point, i) =>
    curve.slice(0, i).every((earlier) => earlier.distances[metric] < point.distances[metric]),
  );
  const [distances, values] = [
    rising.map((point) => point.distances[metric]),
    rising.map((point) => point[field]),
  ];
  return Math.exp(interpolate(distances.map(Math.log), values.map(Math.log), Math.log(distance)));
}

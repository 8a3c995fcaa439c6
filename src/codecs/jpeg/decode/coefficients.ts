import { createRaster, type Raster } from '../../../base/raster.ts';
import type { CoefficientImage, PlaneLayout } from '../../../resample/coefficients/image.ts';
import { OVERRUN, openArena } from '../loops.ts';
import { ZIGZAG } from '../zigzag.ts';
import { BandDecoder, bandHeightOf } from './bands.ts';
import type { Coding } from './coding.ts';

function openBands(coding: Coding, layouts: readonly PlaneLayout[]): () => Uint8Array[] {
  const placements = layouts.map(({ columns, rows, pitch }) => ({
    keptColumns: columns.kept,
    keptRows: rows.kept,
    columnOffsets: columns.starts.map((slot) => 4 * slot),
    rowOffsets: rows.starts.map((slot) => (slot / 2) * pitch),
    placeOffsets: ZIGZAG.map(({ u, v }) => (v >> 1) * pitch + 4 * u + 2 * (v & 1)),
  }));
  const decoder = new BandDecoder(openArena(), coding, placements);
  return () => decoder.next();
}

/** Pixels that are converted at a time. */
const PIECE = 8192;

function toRaster(planes: readonly Raster[]): Raster {
  if (planes.length === 1) return planes[0];
  const raster = createRaster(planes[0], 3, 'uint8');
  const arena = openArena();
  const [luma, blues, reds] = planes.map(() => arena.allocate(PIECE));
  const rgb = arena.allocate(3 * PIECE + OVERRUN);
  for (let at = 0, { length } = planes[0].data; at < length; at += PIECE) {
    const count = Math.min(PIECE, length - at);
    for (const [i, address] of [luma, blues, reds].entries())
      arena.bytes.set(planes[i].data.subarray(at, at + count), address);
    arena.loops.yccToRgb(luma, blues, reds, rgb, count);
    raster.data.set(arena.bytes.subarray(rgb, rgb + 3 * count), 3 * at);
  }
  return raster;
}

export const coefficientsOf = (coding: Coding): CoefficientImage => ({
  width: coding.width,
  height: coding.height,
  planes: coding.components.map(({ x, y }) => ({ x, y })),
  bandHeight: bandHeightOf(coding),
  openBands: (layouts) => openBands(coding, layouts),
  toRaster,
});

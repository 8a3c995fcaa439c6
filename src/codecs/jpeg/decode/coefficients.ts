import { createRaster, type Raster } from '../../../base/raster.ts';
import type { CoefficientImage, PlaneLayout } from '../../../resample/coefficients/image.ts';
import { OVERRUN, openArena } from '../loops.ts';
import { bandDecoder, bandHeightOf } from './bands.ts';
import type { Coding } from './coding.ts';
import type { Placement } from './scan-decoder.ts';

function openBands(coding: Coding, layouts: readonly PlaneLayout[]): () => Uint8Array[] {
  const arena = openArena();
  /** The number of a plane's first line in a band. */
  const lineOf = (plane: number, band: number): number => {
    const { kept, starts } = layouts[plane].rows;
    return starts[Math.min(kept.length, band * coding.components[plane].down)] / 2;
  };
  const bands = Math.ceil(coding.height / bandHeightOf(coding));
  const placements = layouts.map(({ columns, rows, pitch }, plane): Placement => {
    const { down } = coding.components[plane];
    const bytesIn = (band: number) => (lineOf(plane, band + 1) - lineOf(plane, band)) * pitch;
    let most = 0;
    for (let band = 0; band < bands; band++) most = Math.max(most, bytesIn(band));
    return {
      keptColumns: columns.kept,
      keptRows: rows.kept,
      start: arena.allocate(most),
      bytesIn,
      columnOffset: (column) => 4 * columns.starts[column],
      rowOffset: (row) => (rows.starts[row] / 2 - lineOf(plane, Math.floor(row / down))) * pitch,
      coefficientOffset: (u, v) => (v >> 1) * pitch + 4 * u + 2 * (v & 1),
    };
  });
  const decodeBand = bandDecoder(arena, coding, placements);
  return () => {
    const band = decodeBand();
    return placements.map(({ start, bytesIn }) => arena.bytes.subarray(start, start + bytesIn(band)));
  };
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

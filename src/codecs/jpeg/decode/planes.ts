import type { PlanarImage, PlaneLayout } from '../../../resample/planes/image.ts';
import { openArena } from '../loops.ts';
import { rasterOfPlanes } from '../ycc.ts';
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

export const planesOfCoding = (coding: Coding): PlanarImage => ({
  width: coding.width,
  height: coding.height,
  planes: coding.components.map(({ x, y }) => ({ x, y })),
  transformed: true,
  leastReduction: 1,
  bandHeight: bandHeightOf(coding),
  openBands: (layouts) => openBands(coding, layouts),
  toRaster: rasterOfPlanes,
});

import type { Raster } from '../../../base/raster.ts';
import { inksByTable } from '../../../colour/ink-table.ts';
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

/** As Adobe's programs do, and every decoder expects, the file holds each ink's absence. YCbCr is made from the inks themselves. */
function rasterOfInks(planes: readonly Raster[], ycc: boolean, icc?: Uint8Array): Promise<Raster> {
  const { width, height } = planes[0];
  const data = new Uint8Array(4 * width * height);
  for (let ink = ycc ? 3 : 0; ink < 4; ink++) {
    const samples = planes[ink].data;
    for (let i = 0; i < samples.length; i++) data[4 * i + ink] = 255 - samples[i];
  }
  const colours = ycc ? rasterOfPlanes(planes.slice(0, 3)).data : [];
  for (let from = 0, to = 0; from < colours.length; to++)
    for (let ink = 0; ink < 3; ink++) data[to++] = colours[from++];
  return inksByTable(data, { width, height }, icc);
}

/** `icc` is the file's profile, which only inks need. */
export const planesOfCoding = (coding: Coding, icc?: Uint8Array): PlanarImage => ({
  width: coding.width,
  height: coding.height,
  planes: coding.components.map(({ x, y }) => ({ x, y })),
  transformed: true,
  leastReduction: 1,
  bandHeight: bandHeightOf(coding),
  openBands: (layouts) => openBands(coding, layouts),
  toRaster: (planes) =>
    planes.length === 4 ? rasterOfInks(planes, coding.ycc, icc) : rasterOfPlanes(planes),
});

import { createRaster, type Raster } from '../../base/raster.ts';
import type { PlaneFormat } from '../../resample/planes/image.ts';
import type { PlanesInput } from '../writer.ts';
import { OVERRUN, openArena } from './loops.ts';

/** Pixels that are converted at a time. */
const PIECE = 8192;

/** Grey as it is, and JFIF's Y, Cb and Cr as RGB. */
export function rasterOfPlanes(planes: readonly Raster[]): Raster {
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

/** Rows are converted about this many pixels at a time. */
const BAND_PIXELS = 2 ** 15;

/** An RGB raster as planes, or a grey one as it is. Halved chroma is the mean of each square of four pixels. */
export function planesOfRaster(raster: Raster, format: PlaneFormat): PlanesInput {
  if (raster.channels === 1) return { ...format, kind: 'planes', planes: [raster] };
  const { data, width, height } = raster;
  const step = format.subsampling === '4:2:0' ? 2 : 1;
  const chromaSize = { width: Math.ceil(width / step), height: Math.ceil(height / step) };
  const planes = [raster, chromaSize, chromaSize].map((size) => createRaster(size, 1, 'uint8'));
  // The loops work on whole vectors and on pairs of rows.
  const pitch = 16 * Math.ceil(width / 16);
  const bandRows = 2 * Math.ceil(Math.min(height, BAND_PIXELS / pitch) / 2);
  const arena = openArena();
  const [stored, padded] = [0, 1].map(() => arena.allocate(3 * pitch * bandRows + OVERRUN));
  const bands = planes.map(() => arena.allocate(pitch * bandRows + OVERRUN));
  const { bytes, loops } = arena;
  for (let top = 0; top < height; top += bandRows) {
    const rows = Math.min(bandRows, height - top);
    bytes.set(data.subarray(3 * width * top, 3 * width * (top + rows)), stored);
    loops.padRows(stored, 3 * width, rows, 3, padded, 3 * pitch, rows + (rows % 2));
    loops.rgbToYcc(padded, bands[0], bands[1], bands[2], pitch * (rows + (rows % 2)), !!format.narrow);
    for (const [i, plane] of planes.entries()) {
      const own = i === 0 ? 1 : step;
      if (own > 1) loops.halve(bands[i], bands[i], pitch, rows + (rows % 2));
      const count = Math.ceil(rows / own);
      loops.padRows(bands[i], pitch / own, count, 1, stored, plane.width, count);
      plane.data.set(bytes.subarray(stored, stored + plane.width * count), (top / own) * plane.width);
    }
  }
  return { ...format, kind: 'planes', planes };
}

/** A sample gains this share of its difference from each of its four neighbours. */
const SHARPENING = 0.1;

/**
 * Halving blurs chroma once, and the decoder's interpolation blurs it again. This sharpens each halved plane, so that
 * what the decoder shows is closer to the original.
 */
export function withSharperChroma(input: PlanesInput): PlanesInput {
  if (input.subsampling !== '4:2:0') return input;
  return { ...input, planes: input.planes.map((plane, i) => (i === 0 ? plane : sharpened(plane))) };
}

function sharpened(plane: Raster): Raster {
  const { data, width, height } = plane;
  const result = createRaster(plane, 1, 'uint8');
  const bandRows = Math.ceil(Math.min(height, BAND_PIXELS / width));
  const arena = openArena();
  const band = arena.allocate((bandRows + 2) * width + OVERRUN) + width;
  const to = arena.allocate(bandRows * width + OVERRUN);
  const { bytes, loops } = arena;
  const rowsAt = (y: number, count: number) => data.subarray(y * width, (y + count) * width);
  for (let top = 0; top < height; top += bandRows) {
    const rows = Math.min(bandRows, height - top);
    bytes.set(rowsAt(Math.max(0, top - 1), 1), band - width);
    bytes.set(rowsAt(top, rows), band);
    bytes.set(rowsAt(Math.min(height - 1, top + rows), 1), band + rows * width);
    loops.sharpenRows(band, width, rows, Math.round(SHARPENING * 2 ** 15), to);
    result.data.set(bytes.subarray(to, to + rows * width), top * width);
  }
  return result;
}

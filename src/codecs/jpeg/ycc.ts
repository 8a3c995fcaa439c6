import { createRaster, type Raster } from '../../base/raster.ts';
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

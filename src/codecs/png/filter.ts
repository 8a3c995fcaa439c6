import type { Raster } from '../../base/raster.ts';
import { bytesOf } from '../../base/raster.ts';
import { BAND_BYTES, OVERRUN, openArena } from './loops.ts';

/** The bytes of a row as PNG stores them. */
export const rowBytesOf = ({ data, height }: Raster): number => data.byteLength / height;

/** Rows from `top` up to `bottom`, with the high byte of each 16-bit sample first. */
function storedRows(raster: Raster, top: number, bottom: number): Uint8Array {
  const length = rowBytesOf(raster);
  const rows = bytesOf(raster.data).subarray(top * length, bottom * length);
  return raster.data instanceof Uint16Array ? Buffer.from(rows).swap16() : rows;
}

/** The same rows, each after a zero, which stands for no filter. */
export function unfilteredRows(raster: Raster, top: number, bottom: number): Uint8Array {
  const [length, stored] = [rowBytesOf(raster), storedRows(raster, top, bottom)];
  const result = Buffer.allocUnsafe((bottom - top) * (length + 1));
  for (let y = 0; y < bottom - top; y++) {
    result[y * (length + 1)] = 0;
    result.set(stored.subarray(y * length, (y + 1) * length), y * (length + 1) + 1);
  }
  return result;
}

/** The same rows, each with the filter that suits it, after that filter's number. */
export function filteredRows(raster: Raster, top: number, bottom: number): Uint8Array {
  const length = rowBytesOf(raster);
  const bandRows = Math.min(bottom - top, Math.ceil(BAND_BYTES / length));
  // The gap between two rows holds the zeros that lie left of a row's first pixel.
  const pitch = length + OVERRUN;
  const arena = openArena();
  const band = arena.allocate((bandRows + 2) * pitch) + OVERRUN + pitch;
  const filtered = arena.allocate(bandRows * (length + 1) + OVERRUN);
  const { bytes, loops } = arena;
  const result = Buffer.allocUnsafe((bottom - top) * (length + 1));
  for (let first = top; first < bottom; first += bandRows) {
    const rows = Math.min(bandRows, bottom - first);
    const start = Math.max(0, first - 1);
    const stored = storedRows(raster, start, first + rows);
    for (let y = start; y < first + rows; y++)
      bytes.set(stored.subarray((y - start) * length, (y - start + 1) * length), band + (y - first) * pitch);
    loops.filterRows(band, pitch, rows, length, length / raster.width, filtered);
    result.set(bytes.subarray(filtered, filtered + rows * (length + 1)), (first - top) * (length + 1));
  }
  return result;
}

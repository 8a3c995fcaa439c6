import { damaged } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import type { ByteReader } from '../../bytes/byte-reader.ts';
import { checkRoom } from '../shared/sizes.ts';

const SOME_ROWS_ONLY = 0x0008;
const END_OF_ROW = -1;
const LONGEST_RUN = 128;

/**
 * Expands a frame of the Animation compressor, whose rows are `length` units of `unit` bytes. A still picture
 * has no earlier frame to show through, so it may skip nothing.
 */
export function expandAnimation(data: ByteReader, { height }: Size, length: number, unit: number): Buffer {
  const skips = () => damaged(data.format, 'its picture is only the changes from an earlier frame');
  if (data.skip(4).u16() & SOME_ROWS_ONLY) {
    const [first, count] = [data.u16(), data.skip(2).u16()];
    if (first > 0 || count < height) throw skips();
    data.skip(2);
  }
  checkRoom(data, (height * length * unit) / LONGEST_RUN);
  const rows = Buffer.alloc(height * length * unit);
  for (let to = 0; to < rows.length; ) {
    const rowEnd = to + length * unit;
    // A count of pixels to skip, plus one, starts each row and follows each code of zero.
    for (let code = 0; code !== END_OF_ROW; code = data.i8()) {
      if (code === 0 && data.u8() !== 1) throw skips();
      const end = to + Math.abs(code) * unit;
      if (end > rowEnd) throw damaged(data.format, 'a run of pixels passes the end of its row');
      if (code !== 0) rows.fill(data.bytes(code < 0 ? unit : end - to), to, end);
      to = end;
    }
    if (to < rowEnd) throw skips();
  }
  return rows;
}

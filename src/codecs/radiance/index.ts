import type { Raster, Samples } from '../../base/raster.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import { compressRuns } from '../../packing/runs.ts';
import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { EXPONENT_BIAS, FORMAT, PLANES_MARK, RUNS, takesPlanes } from './format.ts';
import { openRadiance } from './read.ts';

const BRIGHTEST = 255 * 2 ** (255 - EXPONENT_BIAS);

/** The format has no negative light. */
const storable = (sample: number): number => (sample > 0 ? Math.min(sample, BRIGHTEST) : 0);

/** Packs a row. A pixel's four bytes lie `apart` from each other, and `step` from those of the next pixel. */
function packRow(row: Samples, target: Uint8Array, step: number, apart: number): void {
  for (let from = 0, to = 0; from < row.length; from += 3, to += step) {
    const most = Math.max(storable(row[from]), storable(row[from + 1]), storable(row[from + 2]));
    // The least exponent at which the largest mantissa does not round to 256.
    const exponent = Math.max(0, Math.floor(Math.log2(most / 255.5)) + 1 + EXPONENT_BIAS);
    const gain = exponent && 2 ** (EXPONENT_BIAS - exponent);
    for (let c = 0; c < 3; c++) target[to + c * apart] = storable(row[from + c]) * gain + 0.5;
    target[to + 3 * apart] = exponent;
  }
}

function writeRadiance(raster: Raster): Buffer {
  const { width, height } = raster;
  const file = new ByteWriter().latin1(`#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ${height} +X ${width}\n`);
  const planes = new Uint8Array(4 * width);
  for (let y = 0; y < height; y++) {
    if (!takesPlanes(width)) {
      packRow(rowOf(raster, y), file.reserve(4 * width), 4, 1);
      continue;
    }
    packRow(rowOf(raster, y), planes, 1, width);
    file.u8(PLANES_MARK, PLANES_MARK).u16(width);
    for (let c = 0; c < 4; c++) file.bytes(compressRuns(RUNS, planes.subarray(c * width, (c + 1) * width)));
  }
  return file.written;
}

export const radiance = defineCodec({
  name: 'hdr',
  title: FORMAT,
  mediaType: 'image/vnd.radiance',
  extensions: ['hdr', 'rgbe'],
  aliases: ['radiance'],
  reader: {
    recognises: (bytes) => /^#\?(RADIANCE|RGBE|\w+\r?\n)/.test(bytes.toString('latin1', 0, 32)),
    nanosecondsPerPixel: 10,
    open: openRadiance,
  },
  writer: {
    bits: { 96: 'rgbFloat' },
    maxSize: square(2 ** 31 - 1),
    linearLight: true,
    cost: () => ({ nanosecondsPerPixel: 30 }),
    encode: async (raster) => writeRadiance(raster),
  },
});

import { damaged } from '../../../base/errors.ts';
import { createRaster, type Raster } from '../../../base/raster.ts';
import { ByteReader } from '../../../bytes/byte-reader.ts';
import { expandRuns, type RunCode } from '../../../packing/runs.ts';
import { decodeInSpace } from '../../../sharp/decode.ts';
import { fileOfPage } from './alone.ts';
import { storedBlocksOf } from './blocks.ts';
import type { Page } from './page.ts';

// Greg Ward's high-range encodings.

/** The top bit is a sign, and the rest counts 256ths of a stop from 2 to the power of -64. */
const luminanceOf = (word: number): number =>
  word & 0x7fff ? (word & 0x8000 ? -1 : 1) * 2 ** (((word & 0x7fff) + 0.5) / 256 - 64) : 0;

const RUNS: RunCode = {
  longest: 127,
  control: (count) => (count > 0 ? count : 126 - count),
  count: (control) => (control < 128 ? control : 126 - control),
};

/** Luminance alone, which sharp does not read. */
export function decodeLogL(page: Page): Raster {
  const raster = createRaster(page, 1, 'float32');
  for (const { stored, left, top, width, height, rows } of storedBlocksOf(page, [0])) {
    if (!stored) continue;
    const reader = new ByteReader(stored, 'TIFF');
    const high = new Uint8Array(rows.length);
    const low = new Uint8Array(rows.length);
    for (let y = top; y < top + height; y++) {
      for (const bytes of [high, low]) expandRuns(RUNS, reader, bytes);
      for (let x = 0; x < width; x++)
        raster.data[y * page.width + left + x] = luminanceOf((high[x] << 8) | low[x]);
    }
  }
  return raster;
}

/** libtiff gives XYZ floats. They come here as linear light with sRGB's primaries. */
export async function decodeLogLuv(page: Page): Promise<Raster> {
  const { width, height } = page;
  const { data } = await decodeInSpace(fileOfPage(page), 'scrgb', { width, height }).catch((error) => {
    throw damaged('TIFF', 'its LogLuv data cannot be decoded', error);
  });
  if (data.length !== width * height * 12) throw damaged('TIFF', 'its directory gives two sizes');
  const floats = new Float32Array(data.buffer, data.byteOffset, data.length / 4);
  return { width, height, channels: 3, data: floats };
}

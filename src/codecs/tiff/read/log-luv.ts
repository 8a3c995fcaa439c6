import { damaged } from '../../../base/errors.ts';
import type { Raster, Size } from '../../../base/raster.ts';
import { decodeInSpace } from '../../../sharp/decode.ts';

/** The photometric type of Greg Ward's high-range encoding. */
export const LOG_LUV = 32845;

/** libtiff gives XYZ floats for the file's first page. They come here as linear light with sRGB's primaries. */
export async function decodeLogLuv(file: Buffer, { width, height }: Size): Promise<Raster> {
  const { data } = await decodeInSpace(file, 'scrgb', { width, height }).catch((error) => {
    throw damaged('TIFF', 'its LogLuv data cannot be decoded', error);
  });
  if (data.length !== width * height * 12) throw damaged('TIFF', 'its directory gives two sizes');
  const floats = new Float32Array(data.buffer, data.byteOffset, data.length / 4);
  return { width, height, channels: 3, data: floats };
}

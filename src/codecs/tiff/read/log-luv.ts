import sharp from 'sharp';
import { damaged } from '../../../base/errors.ts';
import type { Raster } from '../../../base/raster.ts';

/** The photometric type of Greg Ward's high-range encoding. */
export const LOG_LUV = 32845;

/** libtiff gives XYZ floats for the file's first page. They come here as linear light with sRGB's primaries. */
export async function decodeLogLuv(file: Buffer): Promise<Raster> {
  const { data, info } = await sharp(file, { ignoreIcc: true, limitInputPixels: false })
    .pipelineColourspace('scrgb')
    .toColourspace('scrgb')
    .removeAlpha()
    .raw({ depth: 'float' })
    .toBuffer({ resolveWithObject: true })
    .catch((error) => {
      throw damaged('TIFF', 'its LogLuv data cannot be decoded', error);
    });
  const floats = new Float32Array(data.buffer, data.byteOffset, data.length / 4);
  return { width: info.width, height: info.height, channels: 3, data: floats };
}

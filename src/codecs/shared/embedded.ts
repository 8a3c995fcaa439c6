import { damaged } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import type { Codec } from '../codec.ts';
import type { SourceImage } from '../reader.ts';

/**
 * Opens a picture that is stored inside a file of another format. The pixel limit was checked against the
 * outer header, so a picture of any other size than `size` is refused.
 */
export async function openEmbedded(
  format: string,
  codec: Codec,
  bytes: Buffer,
  size: Size,
): Promise<SourceImage> {
  if (!codec.reader?.recognises(bytes)) throw damaged(format, `the ${codec.title} picture in it is missing`);
  const image = await codec.reader.open(bytes, 0);
  const { width, height } = image.header;
  if (width !== size.width || height !== size.height) {
    image.close?.();
    const sizes = `${width} by ${height} pixels, not ${size.width} by ${size.height}`;
    throw damaged(format, `the ${codec.title} picture in it is ${sizes}`);
  }
  return image;
}

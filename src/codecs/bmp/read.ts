import type { Raster } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import {
  bytesFor,
  indexedPixels,
  maskedPixels,
  type PixelFormat,
  rowLength,
  unpackRows,
} from '../../packing/pixel-formats.ts';
import { jpeg } from '../jpeg/index.ts';
import { png } from '../png/index.ts';
import type { SourceImage } from '../reader.ts';
import { openEmbedded } from '../shared/embedded.ts';
import { checkRoom } from '../shared/sizes.ts';
import { formatFor, stillHeader } from '../shared/still.ts';
import { type Bitmap, FORMAT, readBitmap } from './header.ts';
import { expandRle } from './rle.ts';

const isRle = ({ compression }: Bitmap): boolean => compression.startsWith('rle');

/** Many programs leave the alpha field at zero and mean an opaque picture. */
function usesAlpha({ width, height, bits, masks, pixels }: Bitmap): boolean {
  if (masks.length < 4) return false;
  const [size, stride] = [bits / 8, rowLength(width, bits, 4)];
  for (let byte = 0; byte < size; byte++) {
    const mask = (masks[3] >>> (byte * 8)) & 255;
    for (let row = 0; mask && row < Math.min(pixels.length, height * stride); row += stride) {
      const end = Math.min(pixels.length, row + width * size);
      for (let at = row + byte; at < end; at += size) if (pixels[at] & mask) return true;
    }
  }
  return false;
}

function formatOf(bitmap: Bitmap): PixelFormat {
  const { bits, masks, palette, icc } = bitmap;
  if (bits > 8) return maskedPixels(bits, usesAlpha(bitmap) ? masks : masks.slice(0, 3), 'little');
  // A profile describes RGB even where the palette holds only greys.
  return indexedPixels(isRle(bitmap) ? 8 : bits, palette, icc ? 3 : undefined);
}

function decode(bitmap: Bitmap, format: PixelFormat): Raster {
  const { width, height, bits } = bitmap;
  const rows = new ByteReader(isRle(bitmap) ? expandRle(bitmap) : bitmap.pixels, FORMAT);
  const stride = isRle(bitmap) ? width * bytesFor(bits) : rowLength(width, bits, 4);
  // The last row's padding is often left off.
  checkRoom(rows, stride * (height - 1) + rowLength(width, format.bits));
  return unpackRows(bitmap, format, () => rows.bytes(Math.min(stride, rows.remaining)), bitmap.order);
}

export async function openBmp(bytes: Buffer): Promise<SourceImage> {
  const bitmap = readBitmap(bytes);
  const { compression, pixels } = bitmap;
  return compression === 'jpeg' || compression === 'png'
    ? openEmbedded(FORMAT, { jpeg, png }[compression], pixels, bitmap)
    : openBitmap(bitmap);
}

export function openBitmap(bitmap: Bitmap): SourceImage {
  const { width, height, bits, density, palette, icc } = bitmap;
  const format = formatOf(bitmap);
  const { channels, type: sampleType } = format;
  const colourModel = bits <= 8 ? 'palette' : 'rgb';
  return {
    header: stillHeader({ width, height, channels, sampleType, colourModel, bitsPerPixel: bits, density }),
    metadata: () => (icc ? { icc } : {}),
    ...(bits <= 8 && { palette: () => palette }),
    decode: async (request) => decode(bitmap, formatFor(format, request)),
  };
}

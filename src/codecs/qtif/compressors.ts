import { quote, unsupported } from '../../base/errors.ts';
import { hasAlpha, type Raster } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import {
  bytePixels,
  indexedPixels,
  MASKS_555,
  maskedPixels,
  type PixelFormat,
  rowLength,
  unpackRows,
} from '../../packing/pixel-formats.ts';
import type { Codec } from '../codec.ts';
import { gif } from '../gif/index.ts';
import { jp2 } from '../jp2/index.ts';
import { jpeg } from '../jpeg/index.ts';
import { png } from '../png/index.ts';
import type { SourceImage } from '../reader.ts';
import { sgi } from '../sgi/index.ts';
import { openEmbedded } from '../shared/embedded.ts';
import { checkRoom } from '../shared/sizes.ts';
import { formatFor, stillHeader } from '../shared/still.ts';
import { tga } from '../tga/index.ts';
import { tiff } from '../tiff/index.ts';
import { expandAnimation } from './animation.ts';
import type { ImageDescription } from './description.ts';

/** The compressors whose data is a whole file of another format. */
const WHOLE_FILES = new Map<string, Codec>([
  ['jpeg', jpeg],
  ['png ', png],
  ['tiff', tiff],
  ['gif ', gif],
  ['mjp2', jp2],
  ['tga ', tga],
  ['.SGI', sgi],
]);

/** The compressors that we decode ourselves: plain rows, Animation's runs, and the rows of a BMP file. */
const RAW = 'raw ';
const ANIMATION = 'rle ';
const WINDOWS = 'WRLE';

/** QuickDraw keeps a spare byte in each 32-bit pixel. Left at zero throughout, it is not alpha. */
export function fillUnusedAlpha({ data, channels }: Raster): void {
  if (!hasAlpha(channels)) return;
  for (let at = channels - 1; at < data.length; at += channels) if (data[at] > 0) return;
  for (let at = channels - 1; at < data.length; at += channels) data[at] = 255;
}

function formatOf(format: string, { compressor, bits, palette }: ImageDescription): PixelFormat {
  const windows = compressor === WINDOWS;
  // Animation has another scheme for one bit, and BMP's palette rows may be run-length coded.
  const indexable = compressor === RAW ? [1, 2, 4, 8] : compressor === ANIMATION ? [2, 4, 8] : [];
  if (palette && indexable.includes(bits)) return indexedPixels(bits, palette);
  if (bits === 16) return maskedPixels(16, MASKS_555, windows ? 'little' : 'big');
  if (bits === 24) return bytePixels(3, windows ? [2, 1, 0] : [0, 1, 2]);
  if (bits === 32) return bytePixels(4, windows ? [2, 1, 0, 3] : [1, 2, 3, 0]);
  throw unsupported(format, `QuickTime's ${quote(compressor)} compression at ${bits} bits a pixel`);
}

function decodeRows(data: ByteReader, description: ImageDescription, pixels: PixelFormat): Raster {
  const { compressor, width, height, bits } = description;
  let rows = data;
  if (compressor === ANIMATION) {
    const unit = bits <= 8 ? 4 : bits / 8;
    rows = new ByteReader(
      expandAnimation(data, description, rowLength(width, bits, unit) / unit, unit),
      data.format,
    );
  }
  checkRoom(rows, rowLength(width, bits) * height);
  // Rows are padded as the writer saw fit, and only the size of the data tells by how much.
  const stride = compressor === WINDOWS ? rowLength(width, bits, 4) : Math.floor(rows.remaining / height);
  const raster = unpackRows(
    description,
    pixels,
    () => rows.bytes(stride),
    compressor === WINDOWS ? 'bottom-up' : 'top-down',
  );
  fillUnusedAlpha(raster);
  return raster;
}

/** Opens the data that an image description describes. `format` names the file that holds both. */
export async function openCompressed(
  format: string,
  description: ImageDescription,
  bytes: Buffer,
): Promise<SourceImage> {
  const { compressor, width, height, bits, palette, dataSize } = description;
  const data = dataSize > 0 ? new ByteReader(bytes, format).bytes(dataSize) : bytes;
  const codec = WHOLE_FILES.get(compressor);
  if (codec) return openEmbedded(format, codec, data, description);
  if (![RAW, ANIMATION, WINDOWS].includes(compressor)) {
    throw unsupported(format, `a picture in QuickTime's ${quote(compressor)} compression`);
  }
  const pixels = formatOf(format, description);
  const colourModel = palette ? 'palette' : 'rgb';
  return {
    header: stillHeader({ width, height, channels: pixels.channels, bitsPerPixel: bits, colourModel }),
    metadata: () => ({}),
    ...(palette && { palette: () => palette }),
    decode: async (request) =>
      decodeRows(new ByteReader(data, format), description, formatFor(pixels, request)),
  };
}

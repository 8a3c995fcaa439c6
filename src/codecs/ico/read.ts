import { damaged } from '../../base/errors.ts';
import { hasAlpha, type Raster } from '../../base/raster.ts';
import { withChannels, withSampleType } from '../../operations/convert.ts';
import { rowLength } from '../../packing/pixel-formats.ts';
import { readBitmap } from '../bmp/header.ts';
import { openBitmap } from '../bmp/read.ts';
import { png } from '../png/index.ts';
import type { SourceImage } from '../reader.ts';
import { openEmbedded } from '../shared/embedded.ts';
import { checkSize } from '../shared/sizes.ts';
import { stillHeader } from '../shared/still.ts';
import { type Entry, FORMAT, readEntries } from './directory.ts';

/** A bitmap without alpha of its own is followed by a mask of one bit, in which 1 lets the screen through. */
async function decodeBitmap({ data, width, height }: Entry): Promise<Raster> {
  const stored = readBitmap(data);
  const { bits, order, compression, pixels } = stored;
  if (stored.width !== width || !['none', 'fields'].includes(compression))
    throw damaged(FORMAT, 'a bitmap in it is of a kind that icons do not have');
  const colours = await openBitmap({ ...stored, height }).decode();
  if (hasAlpha(colours.channels)) return colours;
  const raster = withChannels(colours, 4);
  const mask = pixels.subarray(height * rowLength(width, bits, 4));
  const pitch = rowLength(width, 1, 4);
  if (bits < 32 && mask.length <= pitch * (height - 1)) throw damaged(FORMAT, 'it is cut short');
  for (let y = 0; y < height; y++) {
    const row = (order === 'top-down' ? y : height - 1 - y) * pitch;
    for (let x = 0; x < width; x++)
      if (mask[row + (x >> 3)] & (0x80 >> (x & 7))) raster.data[4 * (y * width + x) + 3] = 0;
  }
  return raster;
}

async function decodeEntry(entry: Entry): Promise<Raster> {
  const raster = entry.isPng
    ? await (await openEmbedded(FORMAT, png, entry.data, entry)).decode()
    : await decodeBitmap(entry);
  return withChannels(withSampleType(raster, 'uint8'), 4);
}

/** Sorts smaller entries first, and deeper ones first among those of one size. */
const bySize = (a: Entry, b: Entry): number => a.width * a.height - b.width * b.height || b.bits - a.bits;

export function largestEntry(bytes: Buffer): number {
  const entries = readEntries(bytes);
  const [largest] = entries.toSorted((a, b) => b.width * b.height - a.width * a.height || b.bits - a.bits);
  return entries.indexOf(largest);
}

export async function openIco(bytes: Buffer, page: number): Promise<SourceImage> {
  const entries = readEntries(bytes);
  const entry = entries[page] ?? entries[0];
  checkSize(FORMAT, entry);
  const { width, height, bits } = entry;
  const alike = entries
    .filter(
      (other) => other.width > 0 && other.width < width && other.width * height === other.height * width,
    )
    .sort(bySize);
  const renditions = alike.map((other) => ({
    width: other.width,
    height: other.height,
    decode: () => decodeEntry(other),
  }));
  return {
    header: stillHeader({
      width,
      height,
      channels: 4,
      bitsPerPixel: bits,
      frames: entries.length,
    }),
    metadata: () => ({}),
    decode: () => decodeEntry(entry),
    offers: { renditions },
  };
}

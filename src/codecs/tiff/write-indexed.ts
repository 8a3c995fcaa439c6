import { deflateSync } from 'node:zlib';
import { LAYOUTS } from '../../base/layout.ts';
import type { Colour, Raster } from '../../base/raster.ts';
import { type IfdEntry, numberEntry } from '../../containers/ifd.ts';
import { writeTiffFile } from '../../containers/tiff-file.ts';
import { COMPRESSION, PHOTOMETRIC, TIFF_TAG } from '../../containers/tiff-tags.ts';
import type { Density } from '../../metadata/blocks.ts';
import { INCHES } from '../../metadata/changes.ts';
import { packIndices } from '../../packing/pack-pixels.ts';
import { rowLength, rowOf } from '../../packing/pixel-formats.ts';
import type { EncodeSettings } from '../codec.ts';

const ORDER = 'little';
const STRIP_BYTES = 1 << 16;

const short = (tag: number, ...values: number[]) => numberEntry(tag, 'short', values, ORDER);
const long = (tag: number, ...values: number[]) => numberEntry(tag, 'long', values, ORDER);
const hundredths = (tag: number, value: number) =>
  numberEntry(tag, 'rational', [Math.round(value * 100), 100], ORDER);

/** Written here because sharp writes no palette TIFF. TIFF palettes have no alpha. */
export function encodeIndexedTiff(
  raster: Raster,
  { layout, density }: EncodeSettings & { density: Density },
): Uint8Array {
  const { indexBits = 8 } = LAYOUTS[layout];
  const rowsPerStrip = Math.ceil(STRIP_BYTES / rowLength(raster.width, indexBits));
  const strips: Uint8Array[] = [];
  for (let top = 0; top < raster.height; top += rowsPerStrip) {
    strips.push(deflateSync(packedRows(raster, indexBits, top, Math.min(rowsPerStrip, raster.height - top))));
  }
  const entries = [
    long(TIFF_TAG.imageWidth, raster.width),
    long(TIFF_TAG.imageLength, raster.height),
    short(TIFF_TAG.bitsPerSample, indexBits),
    short(TIFF_TAG.compression, COMPRESSION.deflate),
    short(TIFF_TAG.samplesPerPixel, 1),
    long(TIFF_TAG.rowsPerStrip, rowsPerStrip),
    hundredths(TIFF_TAG.xResolution, density.x),
    hundredths(TIFF_TAG.yResolution, density.y),
    short(TIFF_TAG.resolutionUnit, INCHES),
    ...colourEntries(raster.palette ?? [], indexBits),
  ];
  return writeTiffFile(strips, entries, ORDER);
}

function packedRows(raster: Raster, bits: number, top: number, count: number): Uint8Array {
  const stride = rowLength(raster.width, bits);
  const rows = new Uint8Array(count * stride);
  for (let y = 0; y < count; y++) {
    packIndices(rowOf(raster, top + y), bits, rows.subarray(y * stride));
  }
  return rows;
}

/** One bit of black and white is written as bilevel: baseline readers know palettes of 4 and 8 bits only. */
function colourEntries(palette: readonly Colour[], bits: number): IfdEntry[] {
  const rampsFrom = (first: number) =>
    palette.every((colour, index) =>
      colour.slice(0, 3).every((sample) => sample === Math.abs(first - 255 * index)),
    );
  if (bits === 1 && rampsFrom(0)) return [short(TIFF_TAG.photometric, PHOTOMETRIC.grey)];
  if (bits === 1 && rampsFrom(255)) return [short(TIFF_TAG.photometric, PHOTOMETRIC.whiteIsZero)];
  const map = [0, 1, 2].flatMap((channel) =>
    Array.from({ length: 2 ** bits }, (_, index) => (palette.at(index)?.[channel] ?? 0) * 257),
  );
  return [short(TIFF_TAG.photometric, PHOTOMETRIC.palette), short(TIFF_TAG.colorMap, ...map)];
}

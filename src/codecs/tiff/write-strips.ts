import { deflateSync } from 'node:zlib';
import { LAYOUTS } from '../../base/layout.ts';
import { bytesOf, type Channels, type Colour, hasAlpha, type Raster } from '../../base/raster.ts';
import { type IfdEntry, numberEntry } from '../../containers/ifd.ts';
import { writeTiffFile } from '../../containers/tiff-file.ts';
import { COMPRESSION, EXTRA_SAMPLE, PHOTOMETRIC, TIFF_TAG } from '../../containers/tiff-tags.ts';
import type { Density } from '../../metadata/blocks.ts';
import { INCHES } from '../../metadata/changes.ts';
import { packIndices } from '../../packing/pack-pixels.ts';
import { rowLength, rowOf } from '../../packing/pixel-formats.ts';
import type { EncodeSettings } from '../writer.ts';
import { SAMPLE_FORMAT } from './read/page.ts';

const ORDER = 'little';
const STRIP_BYTES = 1 << 16;

const short = (tag: number, ...values: number[]) => numberEntry(tag, 'short', values, ORDER);
const long = (tag: number, ...values: number[]) => numberEntry(tag, 'long', values, ORDER);
const hundredths = (tag: number, value: number) =>
  numberEntry(tag, 'rational', [Math.round(value * 100), 100], ORDER);

/** Written here because sharp writes neither palettes nor floats. TIFF palettes have no alpha. */
export function encodeStrips(
  raster: Raster,
  { layout, density }: EncodeSettings & { density: Density },
): Uint8Array {
  const { width, height, channels, palette } = raster;
  const { indexBits: bits = 32 } = LAYOUTS[layout];
  const rowBytes = rowLength(width * channels, bits);
  const rowsPerStrip = Math.ceil(STRIP_BYTES / rowBytes);
  const strips: Uint8Array[] = [];
  for (let top = 0; top < height; top += rowsPerStrip) {
    const count = Math.min(rowsPerStrip, height - top);
    const rows = palette
      ? packedRows(raster, bits, top, count)
      : bytesOf(raster.data).subarray(top * rowBytes, (top + count) * rowBytes);
    strips.push(deflateSync(rows));
  }
  const entries = [
    long(TIFF_TAG.imageWidth, width),
    long(TIFF_TAG.imageLength, height),
    short(TIFF_TAG.bitsPerSample, ...Array(channels).fill(bits)),
    short(TIFF_TAG.compression, COMPRESSION.deflate),
    short(TIFF_TAG.samplesPerPixel, channels),
    long(TIFF_TAG.rowsPerStrip, rowsPerStrip),
    hundredths(TIFF_TAG.xResolution, density.x),
    hundredths(TIFF_TAG.yResolution, density.y),
    short(TIFF_TAG.resolutionUnit, INCHES),
    ...(palette ? colourEntries(palette, bits) : floatEntries(channels)),
  ];
  return writeTiffFile(strips, entries, ORDER);
}

const floatEntries = (channels: Channels): IfdEntry[] => [
  short(TIFF_TAG.photometric, PHOTOMETRIC.rgb),
  short(TIFF_TAG.planarConfiguration, 1),
  short(TIFF_TAG.sampleFormat, ...Array(channels).fill(SAMPLE_FORMAT.float)),
  ...(hasAlpha(channels) ? [short(TIFF_TAG.extraSamples, EXTRA_SAMPLE.straightAlpha)] : []),
];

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

import { latin1, uint16s } from '../binary/big-endian.ts';
import { ByteReader, hasText } from '../binary/byte-reader.ts';
import { numberEntry, readTiffHeader, TIFF_HEADER_SIZE, writeIfd, writeTiffHeader } from '../binary/ifd.ts';
import { JPEG_MARKER, jpegSegments, writeJpegSegment } from '../binary/jpeg-segments.ts';
import { PNG_SIGNATURE, pngChunks } from '../binary/png-chunks.ts';
import { TIFF_TAG } from '../binary/tiff-tags.ts';
import { attempt } from './attempt.ts';
import type { Density, MetadataBlocks } from './blocks.ts';
import { INCHES } from './changes.ts';
import { getNumbers, rationalEntry } from './exif/directories.ts';
import { readExif } from './exif/read.ts';

export const INCHES_PER_METRE = 1 / 0.0254;

/** From TIFF's and EXIF's resolution tags. Their unit 1 gives only the shape of a pixel. */
export function tagDensity(across: number, down: number, unit = INCHES): Density | undefined {
  const inches = { 2: 1, 3: INCHES_PER_METRE / 100 }[unit] ?? Number.NaN;
  const [x, y] = [across / inches, down / inches];
  return x > 0 && y > 0 && Number.isFinite(x * y) ? { x, y } : undefined;
}

function exifDensity(block: Uint8Array): Density | undefined {
  const { image, order } = readExif(readTiffHeader(block));
  const number = (tag: number) => getNumbers(image, tag, order)[0];
  return tagDensity(
    number(TIFF_TAG.xResolution),
    number(TIFF_TAG.yResolution),
    number(TIFF_TAG.resolutionUnit),
  );
}

/** An EXIF block that states a resolution and nothing else. */
export function exifForDensity({ x, y }: Density): Buffer {
  const order = 'little';
  const entries = [
    rationalEntry(TIFF_TAG.xResolution, x, order),
    rationalEntry(TIFF_TAG.yResolution, y, order),
    numberEntry(TIFF_TAG.resolutionUnit, 'short', [INCHES], order),
  ];
  return Buffer.concat([
    writeTiffHeader(TIFF_HEADER_SIZE, order),
    writeIfd(entries, TIFF_HEADER_SIZE, order),
  ]);
}

const JFIF = 'JFIF\0';
const JFIF_VERSION = 0x0102;

/** JFIF numbers its units one lower than TIFF does. */
function jfifDensity(file: Uint8Array): Density | undefined {
  for (const { marker, data } of jpegSegments(file)) {
    if (marker !== JPEG_MARKER.app0 || !hasText(data, 0, JFIF)) continue;
    const reader = new ByteReader(data, 'JPEG').skip(JFIF.length + 2);
    const unit = reader.u8() + 1;
    return tagDensity(reader.u16(), reader.u16(), unit);
  }
  return undefined;
}

/** A JFIF segment with no thumbnail. It holds whole dots per inch. */
export function jfifSegment({ x, y }: Density): Buffer {
  const dots = [x, y].map((dpi) => Math.min(0xffff, Math.max(1, Math.round(dpi))));
  const fields = [uint16s(JFIF_VERSION), Uint8Array.of(INCHES - 1), uint16s(...dots, 0)];
  return writeJpegSegment(JPEG_MARKER.app0, latin1(JFIF), ...fields);
}

/** Whole pixels per metre cannot say 72 per inch exactly, so the whole number that they stand for is preferred. */
export function dotsPerInch(perMetre: number): number {
  const whole = Math.round(perMetre / INCHES_PER_METRE);
  return Math.abs(whole * INCHES_PER_METRE - perMetre) < 1 ? whole : perMetre / INCHES_PER_METRE;
}

function pngDensity(file: Uint8Array): Density | undefined {
  for (const { type, data } of pngChunks(file)) {
    if (type === 'IDAT') break;
    if (type !== 'pHYs') continue;
    const reader = new ByteReader(data, 'PNG');
    const [x, y, inMetres] = [reader.u32(), reader.u32(), reader.u8() === 1];
    return inMetres ? tagDensity(dotsPerInch(x), dotsPerInch(y)) : undefined;
  }
  return undefined;
}

/**
 * The resolution that a JPEG, PNG, WebP or AVIF file states along its stored axes, if it states one.
 * In a JPEG, EXIF outranks JFIF, which many encoders write without being told a resolution.
 */
export function statedDensity(file: Uint8Array, metadata: () => MetadataBlocks): Density | undefined {
  const tagged = () => {
    const { exif } = metadata();
    return exif && attempt(() => exifDensity(exif));
  };
  if (hasText(file, 0, PNG_SIGNATURE)) return attempt(() => pngDensity(file)) ?? tagged();
  return tagged() ?? (hasText(file, 0, '\xff\xd8') ? attempt(() => jfifDensity(file)) : undefined);
}

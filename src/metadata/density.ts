import { numberEntry } from '../containers/ifd.ts';
import { TIFF_TAG } from '../containers/tiff-tags.ts';
import type { Density, MetadataBlocks } from './blocks.ts';
import { INCHES } from './changes.ts';
import { getNumbers, rationalEntry } from './exif/directories.ts';
import { exifIn } from './exif/read.ts';
import { exifOfEntries } from './exif/write.ts';

export const INCHES_PER_METRE = 1 / 0.0254;

/** The resolution that is written when a format needs one and none is known. */
export const SCREEN_DENSITY: Density = { x: 72, y: 72 };

/** From TIFF's and EXIF's resolution tags. Their unit 1 gives only the shape of a pixel. */
export function tagDensity(across: number, down: number, unit = INCHES): Density | undefined {
  const inches = { 2: 1, 3: INCHES_PER_METRE / 100 }[unit] ?? Number.NaN;
  const [x, y] = [across / inches, down / inches];
  return x > 0 && y > 0 && Number.isFinite(x * y) ? { x, y } : undefined;
}

/** The resolution that the EXIF block states along the stored axes, if it states one. */
export function exifDensity(blocks: MetadataBlocks): Density | undefined {
  const exif = exifIn(blocks);
  if (!exif) return undefined;
  const number = (tag: number) => getNumbers(exif.image, tag, exif.order)[0];
  return tagDensity(
    number(TIFF_TAG.xResolution),
    number(TIFF_TAG.yResolution),
    number(TIFF_TAG.resolutionUnit),
  );
}

/** An EXIF block that states a resolution and nothing else. */
export function exifForDensity({ x, y }: Density): Buffer {
  const order = 'little';
  return exifOfEntries(order, [
    rationalEntry(TIFF_TAG.xResolution, x, order),
    rationalEntry(TIFF_TAG.yResolution, y, order),
    numberEntry(TIFF_TAG.resolutionUnit, 'short', [INCHES], order),
  ]);
}

/** Whole pixels per metre cannot express 72 per inch exactly, so a whole number per inch is preferred where one fits. */
export function dotsPerInch(perMetre: number): number {
  const whole = Math.round(perMetre / INCHES_PER_METRE);
  return Math.abs(whole * INCHES_PER_METRE - perMetre) < 1 ? whole : perMetre / INCHES_PER_METRE;
}

/** The result is limited to the signed 32 bits that PNG and BMP have for it. */
export const dotsPerMetre = (dpi: number): number =>
  Math.min(2 ** 31 - 1, Math.round(dpi * INCHES_PER_METRE));

import { hasText } from '../../bytes/byte-reader.ts';
import { D65, sameChromaticities } from '../../colour/primaries.ts';
import { writeProfile } from '../../colour/write-profile.ts';
import { numbersOf } from '../../containers/ifd.ts';
import type { MetadataBlocks } from '../blocks.ts';
import { SRGB } from '../changes.ts';
import { declareSrgb } from './correct.ts';
import { type Exif, getNumbers } from './directories.ts';
import { exifIn } from './read.ts';
import { IMAGE_TAG, INTEROP_TAG, PHOTO_TAG } from './tags.ts';
import { writeExif } from './write.ts';

const ADOBE_PRIMARIES = [0.64, 0.33, 0.21, 0.71, 0.15, 0.06];
const ADOBE_EXPONENT = 563 / 256;

/** Outside the standard, but some cameras write it. */
const ADOBE_COLOUR_SPACE = 2;

/** DCF marks Adobe RGB by the interoperability index R03, and by its primaries, which survive when that index is lost. */
function declaresAdobeRgb({ image, photo, interop, order }: Exif): boolean {
  const [space] = getNumbers(photo, PHOTO_TAG.colorSpace, order);
  if (space === SRGB || space === ADOBE_COLOUR_SPACE) return space === ADOBE_COLOUR_SPACE;
  const index = interop.get(INTEROP_TAG.index);
  const primaries = image.get(IMAGE_TAG.primaryChromaticities);
  if (index) return hasText(index.value, 0, 'R03');
  return (
    primaries?.count === ADOBE_PRIMARIES.length &&
    sameChromaticities(numbersOf(primaries, order), ADOBE_PRIMARIES)
  );
}

/** A camera that is set to Adobe RGB says so in EXIF, and stores no profile. This supplies one. */
export function withAdobeRgb(blocks: MetadataBlocks): MetadataBlocks {
  const exif = blocks.icc ? undefined : exifIn(blocks);
  if (!exif || !declaresAdobeRgb(exif)) return blocks;
  const icc = writeProfile('Compatible with Adobe RGB (1998)', ADOBE_EXPONENT, [...ADOBE_PRIMARIES, ...D65]);
  return { ...blocks, icc };
}

/** The EXIF block for a picture that is in sRGB whatever the camera was set to. */
export function exifForSrgb(blocks: MetadataBlocks): Uint8Array | undefined {
  const exif = exifIn(blocks);
  if (!exif || !declaresAdobeRgb(exif)) return blocks.exif;
  declareSrgb(exif);
  return writeExif(exif);
}

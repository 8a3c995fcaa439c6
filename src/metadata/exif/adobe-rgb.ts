import { hasText } from '../../bytes/byte-reader.ts';
import { ADOBE_CHROMATICITIES, sameChromaticities } from '../../colour/primaries.ts';
import { profileOfSpace } from '../../colour/spaces.ts';
import { numbersOf } from '../../containers/ifd.ts';
import type { MetadataBlocks } from '../blocks.ts';
import { SRGB } from '../changes.ts';
import { declareSrgb } from './correct.ts';
import { type Exif, getNumbers } from './directories.ts';
import { exifIn } from './read.ts';
import { IMAGE_TAG, INTEROP_TAG, PHOTO_TAG } from './tags.ts';
import { writeExif } from './write.ts';

const ADOBE_PRIMARIES = ADOBE_CHROMATICITIES.slice(0, 6);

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
  return { ...blocks, icc: profileOfSpace('adobe-rgb') };
}

/** The EXIF block for a picture that is in sRGB whatever the camera was set to. */
export function exifForSrgb(blocks: MetadataBlocks): Uint8Array | undefined {
  const exif = exifIn(blocks);
  if (!exif || !declaresAdobeRgb(exif)) return blocks.exif;
  declareSrgb(exif);
  return writeExif(exif);
}

import { type Orientation, toOrientation } from '../base/orientation.ts';
import { readTiffHeader } from '../binary/ifd.ts';
import { TIFF_TAG } from '../binary/tiff-tags.ts';
import { attempt } from './attempt.ts';
import type { MetadataBlocks } from './blocks.ts';
import { getNumbers } from './exif/directories.ts';
import { readExif } from './exif/read.ts';

/** The orientation that the EXIF block states. */
export function orientationOf({ exif }: MetadataBlocks): Orientation {
  const tags = exif && attempt(() => readExif(readTiffHeader(exif)));
  return toOrientation(tags && getNumbers(tags.image, TIFF_TAG.orientation, tags.order)[0]);
}

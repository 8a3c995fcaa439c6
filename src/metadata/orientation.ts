import { type Orientation, toOrientation, turnedSize, turnForOrientation } from '../base/orientation.ts';
import { TIFF_TAG } from '../containers/tiff-tags.ts';
import type { Geometry } from '../geometry/geometry.ts';
import type { MetadataBlocks } from './blocks.ts';
import { type Exif, getNumbers } from './exif/directories.ts';
import { exifIn } from './exif/read.ts';
import { PHOTO_TAG } from './exif/tags.ts';
import { isTurned } from './mapping.ts';

const orientationIn = (tags: Exif | undefined): Orientation =>
  toOrientation(tags && getNumbers(tags.image, TIFF_TAG.orientation, tags.order)[0]);

/** The orientation that the EXIF block states. */
export const orientationOf = (blocks: MetadataBlocks): Orientation => orientationIn(exifIn(blocks));

/**
 * HEIC and AVIF decoders turn the picture themselves, while its tags still refer to the sensor's axes. This adds that
 * turn to the geometry, unless EXIF's dimensions show that the picture was never turned.
 */
export function geometryForTags(geometry: Geometry, blocks: MetadataBlocks): Geometry {
  const tags = isTurned(geometry.orientation) ? undefined : exifIn(blocks);
  if (!tags) return geometry;
  const orientation = turnForOrientation(orientationIn(tags));
  const side = (tag: number) => getNumbers(tags.photo, tag, tags.order)[0];
  const { stored } = geometry;
  const lean = side(PHOTO_TAG.pixelXDimension) - side(PHOTO_TAG.pixelYDimension);
  if (orientation.transpose && lean * (stored.width - stored.height) > 0) return geometry;
  return { ...geometry, orientation, stored: turnedSize(stored, orientation) };
}

import { attempt } from '../../base/attempt.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { readTiffHeader, startsLikeTiff } from '../../containers/ifd.ts';
import { findBox, readBoxes } from '../../containers/iso-boxes.ts';
import { jpegSegments } from '../../containers/jpeg-segments.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { extractFromJpeg } from '../../metadata/containers/jpeg.ts';
import { extractFromTiff } from '../../metadata/containers/tiff.ts';
import { emptyExif } from '../../metadata/exif/directories.ts';
import { readExif } from '../../metadata/exif/read.ts';
import { writeExif } from '../../metadata/exif/write.ts';
import type { Preview } from './previews.ts';
import { OTHER_TIFF_MARKS } from './recognise.ts';

const UUID_BYTES = 16;

/** A CR3 has each of EXIF's directories as a TIFF structure of its own. */
function exifOfBoxes(file: Buffer): Uint8Array | undefined {
  const canon = findBox(readBoxes(findBox(readBoxes(file), 'moov') ?? new Uint8Array()), 'uuid');
  const boxes = readBoxes(canon?.subarray(UUID_BYTES) ?? new Uint8Array());
  const [image, photo, gps] = ['CMT1', 'CMT2', 'CMT4'].map((type) => {
    const structure = findBox(boxes, type);
    return structure && readExif(readTiffHeader(structure));
  });
  const none = new Map();
  return (
    image &&
    writeExif({
      ...emptyExif(image.order),
      image: image.image,
      photo: photo?.image ?? none,
      gps: gps?.image ?? none,
    })
  );
}

function ownBlocks(file: Buffer): MetadataBlocks {
  if (startsLikeTiff(file)) return extractFromTiff(file);
  if (hasText(file, 4, 'ftyp')) return { exif: attempt(() => exifOfBoxes(file)) };
  if (!OTHER_TIFF_MARKS.some((mark) => hasText(file, 0, mark))) return {};
  return extractFromTiff(
    Buffer.concat([Buffer.from(hasText(file, 0, 'II') ? 'II*\0' : 'MM\0*'), file.subarray(4)]),
  );
}

/** Where the file is no plain TIFF, the fullest record is usually the one in a JPEG of the camera's. */
export function cameraMetadata(file: Buffer, previews: readonly Preview[]): MetadataBlocks {
  const inPreviews = startsLikeTiff(file)
    ? []
    : previews.slice(0, 3).map(({ bytes }) => attempt(() => extractFromJpeg(jpegSegments(bytes))));
  return inPreviews.find((blocks) => blocks?.exif) ?? ownBlocks(file);
}

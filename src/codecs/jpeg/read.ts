import { plainBytesOf } from '../../base/raster.ts';
import { JPEG_MARKER, type JpegSegment, jpegSegments } from '../../containers/jpeg-segments.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { extractFromJpeg } from '../../metadata/containers/jpeg.ts';
import { decodeShrunkJpeg } from '../../sharp/decode.ts';
import type { SourceImage } from '../reader.ts';
import { withOwnRows } from '../shared/declined.ts';
import { decodedInBands, sharpImage } from '../shared/delegated.ts';
import { readCoding } from './decode/coding.ts';
import { planesOfCoding } from './decode/planes.ts';
import { rowsOfCoding } from './decode/rows.ts';
import { findGainMap } from './gain-map.ts';
import { readJpegHeader } from './header.ts';
import { decodeLossless } from './lossless.ts';
import { decodeUnterminated, isTerminated } from './unterminated.ts';

/** Offers libjpeg's shrinking, for a file that our decoder does not take. */
const shrinkable = (image: SourceImage, bytes: Buffer): SourceImage => ({
  ...image,
  offers: {
    ...image.offers,
    shrunk: async (factor) => (await decodeShrunkJpeg(bytes, image.header, factor)) ?? image.decode(),
  },
});

/** Our decoder takes what nearly all cameras and programs write. The rest, and all damage, is left to sharp. */
function openPicture(bytes: Buffer, segments: readonly JpegSegment[], blocks: MetadataBlocks): SourceImage {
  const { header, frame, allSegments } = readJpegHeader(bytes, segments, blocks);
  const metadata = () => blocks;
  if (frame.marker === JPEG_MARKER.losslessFrame)
    return { header, metadata, decode: async () => decodeLossless(bytes, frame, header) };
  if (!isTerminated(bytes, segments)) {
    return {
      header,
      metadata,
      decode: async () => decodeUnterminated(bytes, header, frame, allSegments ?? segments),
    };
  }
  const bySharp = decodedInBands(sharpImage('JPEG', bytes, header, metadata));
  const coding = readCoding(plainBytesOf(bytes), allSegments ?? segments);
  if (!coding) return shrinkable(bySharp, bytes);
  const offers = { ...bySharp.offers, planes: planesOfCoding(coding, blocks.icc) };
  if (header.colourModel === 'cmyk') return { ...bySharp, offers };
  return withOwnRows({ ...bySharp, header: { ...header, lossy: true }, offers }, rowsOfCoding(coding));
}

export async function openJpeg(bytes: Buffer): Promise<SourceImage> {
  const segments = jpegSegments(bytes);
  const blocks = extractFromJpeg(segments);
  return {
    ...openPicture(bytes, segments, blocks),
    gainMap: () => findGainMap(bytes, segments, blocks, openJpeg),
  };
}

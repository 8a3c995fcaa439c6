import { rasterOfStream } from '../../base/rows.ts';
import { jpegSegments } from '../../containers/jpeg-segments.ts';
import { extractFromJpeg } from '../../metadata/containers/jpeg.ts';
import { decodeShrunkJpeg } from '../../sharp/decode.ts';
import type { SourceImage } from '../codec.ts';
import { DecoderDeclined } from '../shared/declined.ts';
import { sharpImage } from '../shared/delegated.ts';
import { readCoding } from './decode/coding.ts';
import { planesOfCoding } from './decode/planes.ts';
import { rowsOfCoding } from './decode/rows.ts';
import { coverPicture, readJpegHeader } from './header.ts';
import { decodeUnterminated, isTerminated } from './unterminated.ts';

/** Converting inks at full size would take several times as long as the rest of a job. */
const shrinkable = (image: SourceImage, bytes: Buffer): SourceImage => ({
  ...image,
  header: { ...image.header, shrinkable: true },
  async decode({ shrink }) {
    const shrunk = shrink && (await decodeShrunkJpeg(bytes, image.header, shrink));
    return shrunk ? [shrunk] : image.decode({});
  },
});

/** Our decoder takes what nearly all cameras and programs write. The rest, and all damage, is left to sharp. */
export async function openJpeg(bytes: Buffer): Promise<SourceImage> {
  const segments = jpegSegments(bytes);
  const blocks = extractFromJpeg(segments);
  const { header, allSegments } = readJpegHeader(bytes, segments, blocks);
  const metadata = () => blocks;
  if (!isTerminated(bytes, segments)) {
    const hasAllScans = !allSegments || coverPicture(allSegments, header.bitsPerPixel / 8);
    return { header, metadata, decode: async () => [await decodeUnterminated(bytes, header, hasAllScans)] };
  }
  const bySharp = sharpImage('JPEG', bytes, header, metadata);
  // Not a Buffer, whose `subarray` is several times slower.
  const coding = readCoding(
    new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length),
    allSegments ?? segments,
  );
  if (!coding) return shrinkable(bySharp, bytes);
  const rows = rowsOfCoding(coding);
  return {
    ...bySharp,
    streams: { rows, planes: planesOfCoding(coding) },
    async decode(request) {
      try {
        return [rasterOfStream(rows)];
      } catch (error) {
        if (error instanceof DecoderDeclined) return bySharp.decode(request);
        throw error;
      }
    },
  };
}

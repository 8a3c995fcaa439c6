import { latin1, uint16s, uint32s } from '../../bytes/big-endian.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { numberEntry, TIFF_HEADER_SIZE, writeIfd, writeTiffHeader } from '../../containers/ifd.ts';
import {
  JPEG_MARKER,
  JPEG_SIGNATURE,
  type JpegSegment,
  jpegSegments,
  writeJpegSegment,
} from '../../containers/jpeg-segments.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { embedInJpeg, extractFromJpeg } from '../../metadata/containers/jpeg.ts';
import { bytesEntry } from '../../metadata/exif/directories.ts';
import { ISO_VERSIONS, writeIsoCurve } from '../../metadata/gain-map/iso.ts';
import { withGainMapNotice, writeXmpCurve } from '../../metadata/gain-map/xmp.ts';
import type { SourceGainMap, SourceImage } from '../reader.ts';
import { openGainMap } from '../shared/gain-map.ts';
import type { Writer } from '../writer.ts';
import { encodePlanes } from './encode/file.ts';
import { libjpegQuantisers } from './encode/quantisers.ts';
import { planesOfRaster } from './ycc.ts';

const ISO_SIGNATURE = 'urn:iso:std:iso:ts:21496:-1\0';
const MPF_SIGNATURE = 'MPF\0';

/** A phone adds a depth map and a few masks, each perhaps with a thumbnail, so no real file has more pictures than this. */
const MOST_FURTHER_PICTURES = 32;

/**
 * Searches for the pictures that follow the first one, whose coded data cannot contain their signature. The file's own
 * list of them is not used, because editors often leave its offsets stale.
 */
export async function findGainMap(
  file: Buffer,
  segments: readonly JpegSegment[],
  photo: MetadataBlocks,
  open: (bytes: Buffer) => Promise<SourceImage>,
): Promise<SourceGainMap | undefined> {
  const after = (at: number) => file.indexOf(JPEG_SIGNATURE, at, 'latin1');
  for (
    let at = after(segments[segments.length - 1].end), left = MOST_FURTHER_PICTURES;
    at >= 0 && left > 0;
    at = after(at + 1), left--
  ) {
    const bytes = file.subarray(at);
    const own = jpegSegments(bytes);
    const iso = own.find(
      ({ marker, data }) => marker === JPEG_MARKER.app2 && hasText(data, 0, ISO_SIGNATURE),
    );
    const marks = { iso: iso?.data.subarray(ISO_SIGNATURE.length), xmp: extractFromJpeg(own).xmp };
    const found = await openGainMap(marks, photo, () => open(bytes));
    if (found) return found;
  }
  return undefined;
}

/** Where a file's application segments end. */
const afterMetadata = (file: Uint8Array): number =>
  jpegSegments(file).findLast(({ marker }) => marker >= JPEG_MARKER.app0)?.end ?? 2;

const inserted = (file: Uint8Array, at: number, ...segments: Uint8Array[]): Buffer =>
  Buffer.concat([file.subarray(0, at), ...segments, file.subarray(at)]);

const isoSegment = (data: Uint8Array): Buffer =>
  writeJpegSegment(JPEG_MARKER.app2, latin1(ISO_SIGNATURE), data);

const MPF_VERSION_TAG = 0xb000;
const MPF_COUNT_TAG = 0xb001;
const MPF_ENTRIES_TAG = 0xb002;
const PRIMARY_PICTURE = 0x030000;

/** The list of pictures of CIPA DC-007. The map's offset counts from the list's byte-order mark. */
function listSegment(pictureBytes: number, mapBytes: number, segmentAt: number): Buffer {
  const mapOffset = Math.max(0, pictureBytes - (segmentAt + 4 + MPF_SIGNATURE.length));
  const entries = Buffer.concat([
    uint32s(PRIMARY_PICTURE, pictureBytes, 0),
    uint16s(0, 0),
    uint32s(0, mapBytes, mapOffset),
    uint16s(0, 0),
  ]);
  const fields = [
    bytesEntry(MPF_VERSION_TAG, 'undefined', latin1('0100')),
    numberEntry(MPF_COUNT_TAG, 'long', [2], 'big'),
    bytesEntry(MPF_ENTRIES_TAG, 'undefined', entries),
  ];
  return writeJpegSegment(
    JPEG_MARKER.app2,
    latin1(MPF_SIGNATURE),
    writeTiffHeader(TIFF_HEADER_SIZE, 'big'),
    writeIfd(fields, TIFF_HEADER_SIZE, 'big'),
  );
}

/** What Ultra HDR's guide suggests. */
const MAP_QUALITY = 85;

/** Writes Ultra HDR, with the same facts in ISO 21496-1's form for the readers that know only that. */
export const embedWithGainMap: NonNullable<Writer['embedWithGainMap']> = ({ curve, raster, icc }) => {
  const described = embedInJpeg(
    encodePlanes(planesOfRaster(raster, { subsampling: '4:2:0' }), libjpegQuantisers(MAP_QUALITY)),
    {
      xmp: writeXmpCurve(curve),
      icc,
    },
  ).bytes;
  const map = inserted(described, afterMetadata(described), isoSegment(writeIsoCurve(curve)));
  return (file, blocks) => {
    const { bytes, dropped } = embedInJpeg(file, {
      ...blocks,
      xmp: withGainMapNotice(blocks.xmp, map.length),
    });
    const [at, notice] = [afterMetadata(bytes), isoSegment(ISO_VERSIONS)];
    const length = bytes.length + notice.length + listSegment(0, 0, 0).length;
    const picture = inserted(bytes, at, notice, listSegment(length, map.length, at + notice.length));
    return { bytes: Buffer.concat([picture, map]), dropped };
  };
};

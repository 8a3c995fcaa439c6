import { attempt } from '../../base/attempt.ts';
import { latin1, uint32s } from '../../bytes/big-endian.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { piecesOf } from '../../bytes/pieces.ts';
import { readTiffHeader } from '../../containers/ifd.ts';
import {
  JPEG_MARKER,
  type JpegSegment,
  jpegSegments,
  MAX_SEGMENT_DATA,
  writeJpegSegment,
} from '../../containers/jpeg-segments.ts';
import type { BlockName, Embedded, MetadataBlocks } from '../blocks.ts';
import { collectBlocks, EXIF_PREFIX, joinBlock, withoutExifPrefix } from '../collect.ts';
import { withAdobeRgb } from '../exif/adobe-rgb.ts';
import { readExif } from '../exif/read.ts';
import { writeExif } from '../exif/write.ts';
import {
  offerResources,
  readResources,
  resourcesFromBlocks,
  writeResources,
} from '../photoshop-resources.ts';
import { EXTENSION_HEADER_SIZE, joinExtension, splitXmp } from './jpeg-xmp.ts';

const KINDS = {
  exif: { marker: JPEG_MARKER.app1, signature: EXIF_PREFIX },
  xmp: { marker: JPEG_MARKER.app1, signature: 'http://ns.adobe.com/xap/1.0/\0' },
  extendedXmp: { marker: JPEG_MARKER.app1, signature: 'http://ns.adobe.com/xmp/extension/\0' },
  icc: { marker: JPEG_MARKER.app2, signature: 'ICC_PROFILE\0' },
  photoshop: { marker: JPEG_MARKER.app13, signature: 'Photoshop 3.0\0' },
} as const;

type Kind = keyof typeof KINDS;

const KIND_NAMES = Object.keys(KINDS) as Kind[];
/** Four times what the largest block that is accepted needs. */
const MAX_SEGMENTS = 1024;
/** A profile's pieces are numbered from 1 in one byte, and counted in the next. */
const ICC_HEADER_SIZE = 2;
const MAX_ICC_PIECES = 255;

/** A signature's last byte is only padding, and some cameras write another. */
const kindOf = (marker: number, data: Buffer): Kind | undefined =>
  KIND_NAMES.find(
    (kind) => KINDS[kind].marker === marker && hasText(data, 0, KINDS[kind].signature.slice(0, -1)),
  );

function payloadsByKind(segments: readonly JpegSegment[]): Record<Kind, Buffer[]> {
  const payloads: Record<Kind, Buffer[]> = { exif: [], xmp: [], extendedXmp: [], icc: [], photoshop: [] };
  for (const { marker, data } of segments) {
    const kind = kindOf(marker, data);
    if (kind && payloads[kind].length < MAX_SEGMENTS)
      payloads[kind].push(data.subarray(KINDS[kind].signature.length));
  }
  return payloads;
}

/** Where a file has two profiles, the first is meant. Writers that number every piece alike keep them in order. */
function joinProfile(pieces: readonly Buffer[]): Uint8Array | undefined {
  const count = pieces[0][1] || pieces.length;
  if (pieces.length < count) return undefined;
  const ordered = pieces.slice(0, count).sort((a, b) => a[0] - b[0]);
  return joinBlock(ordered.map((piece) => piece.subarray(ICC_HEADER_SIZE)));
}

/** Against the standard, some writers continue a large block in further segments that have no TIFF header. */
function joinExif([first, ...rest]: readonly Buffer[]): Uint8Array | undefined {
  const joined = joinBlock([first, ...rest.filter((piece) => !withoutExifPrefix(piece))]);
  return joined && withoutExifPrefix(joined);
}

export function extractFromJpeg(segments: readonly JpegSegment[]): MetadataBlocks {
  const { exif, xmp, extendedXmp, icc, photoshop } = payloadsByKind(segments);
  const blocks = collectBlocks((offer) => {
    if (exif.length > 0) offer('exif', () => joinExif(exif));
    if (xmp.length > 0) offer('xmp', () => xmp[0]);
    if (icc.length > 0) offer('icc', () => joinProfile(icc));
    const resources = joinBlock(photoshop);
    if (!resources) return offer('iptc', () => undefined);
    // Decoders and browsers take a JPEG's profile from APP2 alone.
    offerResources(readResources(resources), (name, unwrap) => name !== 'icc' && offer(name, unwrap));
  });
  const extension = blocks.xmp && extendedXmp.length > 0 && joinExtension(blocks.xmp, extendedXmp);
  return withAdobeRgb(extension ? { ...blocks, extendedXmp: extension } : blocks);
}

const roomIn = (kind: Kind): number => MAX_SEGMENT_DATA - KINDS[kind].signature.length;

const segmentOf = (kind: Kind, ...parts: Uint8Array[]): Buffer =>
  writeJpegSegment(KINDS[kind].marker, latin1(KINDS[kind].signature), ...parts);

/** EXIF cannot be split over segments. This drops the MakerNote and other values, largest first, until the rest fits. */
function shrinkExif(block: Uint8Array): Uint8Array | undefined {
  const exif = readExif(readTiffHeader(block));
  for (let limit = roomIn('exif'); limit >= 256; limit >>= 1) {
    for (const directory of [exif.image, exif.photo, exif.gps, exif.interop]) {
      for (const [tag, { value }] of directory) if (value.length > limit) directory.delete(tag);
    }
    const keepsNote = exif.makerNote && exif.makerNote.bytes.length <= limit;
    const smaller = writeExif({ ...exif, makerNote: keepsNote ? exif.makerNote : undefined });
    if (smaller.length <= roomIn('exif')) return smaller;
  }
  return undefined;
}

function xmpSegments(xmp: Uint8Array): Buffer[] {
  const split = splitXmp(xmp);
  if (!split) return [];
  const standard = segmentOf('xmp', split.standard);
  if (!split.extension) return [standard];
  const { digest, bytes } = split.extension;
  const size = roomIn('extendedXmp') - EXTENSION_HEADER_SIZE;
  const extension = piecesOf(bytes, size).map((piece, i) =>
    segmentOf('extendedXmp', latin1(digest), uint32s(bytes.length, i * size), piece),
  );
  return [standard, ...extension];
}

function iccSegments(icc: Uint8Array): Buffer[] {
  const pieces = piecesOf(icc, roomIn('icc') - ICC_HEADER_SIZE);
  if (pieces.length > MAX_ICC_PIECES) return [];
  return pieces.map((piece, i) => segmentOf('icc', Uint8Array.of(i + 1, pieces.length), piece));
}

function exifSegments(exif: Uint8Array): Buffer[] {
  const fitting = exif.length <= roomIn('exif') ? exif : attempt(() => shrinkExif(exif));
  return fitting ? [segmentOf('exif', fitting)] : [];
}

const iptcSegments = (iptc: Uint8Array): Buffer[] =>
  piecesOf(writeResources(resourcesFromBlocks({ iptc })), roomIn('photoshop')).map((piece) =>
    segmentOf('photoshop', piece),
  );

const SEGMENT_WRITERS = [
  ['exif', exifSegments],
  ['xmp', xmpSegments],
  ['icc', iccSegments],
  ['iptc', iptcSegments],
] as const;

/** The new segments go first, after JFIF's if there is one. They replace any EXIF that the encoder wrote. */
export function embedInJpeg(file: Uint8Array, blocks: MetadataBlocks): Embedded {
  const dropped: BlockName[] = [];
  const added = SEGMENT_WRITERS.flatMap(([name, write]) => {
    const block = blocks[name];
    if (!block) return [];
    const segments = write(block);
    if (segments.length === 0 || (name === 'exif' && block.length > roomIn('exif'))) dropped.push(name);
    return segments;
  });
  const existing = jpegSegments(file);
  const kept = existing
    .filter(({ marker, data }) => !(blocks.exif && kindOf(marker, data) === 'exif'))
    .map(({ marker, data }) => writeJpegSegment(marker, data));
  kept.splice(existing[0].marker === JPEG_MARKER.app0 ? 1 : 0, 0, ...added);
  const scan = file.subarray(existing[existing.length - 1].end);
  return { bytes: Buffer.concat([file.subarray(0, 2), ...kept, scan]), dropped };
}

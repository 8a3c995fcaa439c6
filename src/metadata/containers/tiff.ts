import { attempt } from '../../base/attempt.ts';
import {
  FIELD,
  type IfdEntry,
  numberEntry,
  numbersOf,
  readIfd,
  readTiffHeader,
  type TiffStructure,
} from '../../containers/ifd.ts';
import { TIFF_TAG } from '../../containers/tiff-tags.ts';
import type { Embedded, MetadataBlocks } from '../blocks.ts';
import { collectBlocks } from '../collect.ts';
import { withAdobeRgb } from '../exif/adobe-rgb.ts';
import { inByteOrder } from '../exif/byte-order.ts';
import { bytesEntry, type Directory, type Exif, emptyExif, setEntry } from '../exif/directories.ts';
import { readExif } from '../exif/read.ts';
import { IMAGE_TAG, PHOTO_TAG } from '../exif/tags.ts';
import { writeExif } from '../exif/write.ts';
import { offerResources, readResources } from '../photoshop-resources.ts';

const BLOCK_TAGS = { xmp: IMAGE_TAG.xmp, iptc: IMAGE_TAG.iptc, icc: TIFF_TAG.iccProfile } as const;

/** Every TIFF has these, so they alone do not make an EXIF block. */
const COMMONPLACE_TAGS: readonly number[] = [
  TIFF_TAG.orientation,
  TIFF_TAG.xResolution,
  TIFF_TAG.yResolution,
  TIFF_TAG.resolutionUnit,
  IMAGE_TAG.yCbCrPositioning,
];

/** A page's descriptive tags as a block of their own, which is empty if they say nothing. */
function exifOfPage(structure: TiffStructure, offset: number): Uint8Array {
  const exif = readExif(structure, offset);
  exif.image.delete(TIFF_TAG.imageWidth);
  exif.image.delete(TIFF_TAG.imageLength);
  const telling = [...exif.image.keys()].some((tag) => !COMMONPLACE_TAGS.includes(tag));
  return telling || exif.photo.size + exif.gps.size > 0 || exif.makerNote
    ? writeExif(exif)
    : new Uint8Array();
}

/** `directory` is the offset of a page's, by default the first. */
export function extractFromTiff(file: Uint8Array, directory?: number): MetadataBlocks {
  const blocks = collectBlocks((offer) => {
    const structure = readTiffHeader(file);
    const offset = directory ?? structure.first;
    const { entries } = readIfd(structure, offset);
    const valueAt = (tag: number) => entries.find((entry) => entry.tag === tag)?.value ?? new Uint8Array();
    offer('exif', () => exifOfPage(structure, offset));
    for (const name of ['xmp', 'iptc', 'icc'] as const) offer(name, () => valueAt(BLOCK_TAGS[name]));
    offerResources(readResources(valueAt(IMAGE_TAG.photoshop)), offer);
  });
  return withAdobeRgb(blocks);
}

/** Cameras pad their texts with zeros, which libtiff warns of. In a copyright, a zero separates two notices. */
function trimTexts(directory: Directory): void {
  for (const { tag, type, value } of directory.values()) {
    if (type !== FIELD.ascii) continue;
    const end = tag === IMAGE_TAG.copyright ? value.findLastIndex(Boolean) + 1 : value.indexOf(0);
    if (end >= 0) setEntry(directory, bytesEntry(tag, 'ascii', value.subarray(0, end + 1)));
  }
}

/** Leaves out what the EXIF standard allows only beside JPEG data. */
function exifForTiff(block: Uint8Array, { order }: TiffStructure): Exif {
  const exif = inByteOrder(readExif(readTiffHeader(block)), order);
  exif.image.delete(IMAGE_TAG.yCbCrPositioning);
  exif.photo.delete(PHOTO_TAG.componentsConfiguration);
  exif.photo.delete(PHOTO_TAG.compressedBitsPerPixel);
  exif.interop.clear();
  trimTexts(exif.image);
  return exif;
}

/** By custom IPTC is declared as 32-bit words, although its bytes keep their order. */
function iptcEntry(iptc: Uint8Array): IfdEntry {
  const count = Math.ceil(iptc.length / 4);
  return { tag: BLOCK_TAGS.iptc, type: FIELD.long, count, value: Buffer.concat([iptc], count * 4) };
}

/** The strips or tiles of a page, and the tag that says where they are. */
function pixelData({ bytes, order }: TiffStructure, entries: readonly IfdEntry[]) {
  const numbers = (tag: number) =>
    entries.filter((entry) => entry.tag === tag).flatMap((entry) => numbersOf(entry, order));
  const tiled = entries.some(({ tag }) => tag === TIFF_TAG.tileOffsets);
  const offsetsTag = tiled ? TIFF_TAG.tileOffsets : TIFF_TAG.stripOffsets;
  const lengths = numbers(tiled ? TIFF_TAG.tileByteCounts : TIFF_TAG.stripByteCounts);
  return {
    offsetsTag,
    parts: numbers(offsetsTag).map((start, i) => bytes.subarray(start, start + lengths[i])),
  };
}

/**
 * Rebuilds a classic TIFF of one page with its tags first and its pixels last, so that the MakerNote can keep its
 * offset. Where the encoder and the EXIF block have the same tag, the encoder's wins.
 */
export function embedInTiff(file: Uint8Array, { exif, xmp, iptc, icc }: MetadataBlocks): Embedded {
  const structure = readTiffHeader(file);
  const { order } = structure;
  const { entries } = readIfd(structure, structure.first);
  const carried = exif && attempt(() => exifForTiff(exif, structure));
  const tags = carried ?? emptyExif(order);
  const links: readonly number[] = [IMAGE_TAG.photoDirectory, IMAGE_TAG.gpsDirectory];
  for (const entry of entries) if (!links.includes(entry.tag)) setEntry(tags.image, entry);
  if (xmp) setEntry(tags.image, bytesEntry(BLOCK_TAGS.xmp, 'byte', xmp));
  if (iptc) setEntry(tags.image, iptcEntry(iptc));
  if (icc) setEntry(tags.image, bytesEntry(BLOCK_TAGS.icc, 'undefined', icc));

  const { offsetsTag, parts } = pixelData(structure, entries);
  const head = (dataStart: number) => {
    let end = dataStart;
    const offsets = parts.map(({ length }) => {
      end += length;
      return end - length;
    });
    setEntry(tags.image, numberEntry(offsetsTag, 'long', offsets, order));
    return writeExif(tags);
  };
  return {
    bytes: Buffer.concat([head(head(0).length), ...parts]),
    dropped: exif && !carried ? ['exif'] : [],
  };
}

import { attempt } from '../../base/attempt.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { readTiffHeader, startsLikeTiff } from '../../containers/ifd.ts';
import { TIFF_TAG } from '../../containers/tiff-tags.ts';
import type { Page } from '../tiff/read/page.ts';
import { directoryGroups } from '../tiff/read/pages.ts';

export const FORMAT = 'Camera RAW';

/** TIFF headers with another magic number: three of Olympus's and one of Panasonic's. */
export const OTHER_TIFF_MARKS = ['IIRO', 'IIRS', 'MMOR', 'IIU\0'];

/** Those TIFF headers, then the signatures of Fujifilm, Minolta, Sigma, Canon (three) and Phase One. */
const SIGNATURES: readonly (readonly [offset: number, text: string])[] = [
  ...OTHER_TIFF_MARKS.map((mark) => [0, mark] as const),
  [0, 'FUJIFILM'],
  [0, '\0MRM'],
  [0, 'FOVb'],
  [6, 'HEAPCCDR'],
  [8, 'CR\x02\0'],
  [4, 'ftypcrx '],
  [8, 'IIIICwaR'],
];

/** The photometric values of a colour mosaic, and of DNG's undeveloped linear colours. */
const SENSOR_PHOTOMETRICS = [32803, 34892];

/** The compression codes of Leaf, Kodak (three), Sony, Epson, Samsung (two), Nikon and Pentax. */
const SENSOR_COMPRESSIONS = [99, 262, 32867, 65000, 32767, 32769, 32770, 32772, 34713, 65535];

/** Kodak's and Leaf's tags for a private directory that holds the sensor's data or points to it. */
const SENSOR_TAGS = [0xfe00, 0x8606];

export const DNG_VERSION_TAG = 0xc612;

/** A raw file has few directories, so no more than this are read. A long document may have thousands. */
const MOST_GROUPS = 8;

export function firstDirectories(bytes: Buffer): Page[] {
  const pages: Page[] = [];
  let left = MOST_GROUPS;
  for (const group of (startsLikeTiff(bytes) && attempt(() => directoryGroups(readTiffHeader(bytes)))) ||
    []) {
    pages.push(...group);
    if (--left === 0) break;
  }
  return pages;
}

export const holdsSensorData = ({ photometric, compression }: Page): boolean =>
  SENSOR_PHOTOMETRICS.includes(photometric) || SENSOR_COMPRESSIONS.includes(compression);

/** A first picture this small, in a file with a camera's private directory, is taken for a thumbnail. */
const LONGEST_THUMBNAIL = 512;

/**
 * A TIFF made from a raw file may keep its tags, so they count only where the first directory is marked as a thumbnail,
 * or is the size of one.
 */
export function isCameraRaw(bytes: Buffer): boolean {
  if (SIGNATURES.some(([offset, text]) => hasText(bytes, offset, text))) return true;
  const pages = firstDirectories(bytes);
  if (pages.some(holdsSensorData)) return true;
  const [first] = pages;
  if (!first) return false;
  if (first.has(DNG_VERSION_TAG)) return (first.number(TIFF_TAG.newSubfileType, 0) & 1) === 1;
  const isSmall = Math.max(first.width, first.height) <= LONGEST_THUMBNAIL;
  return isSmall && SENSOR_TAGS.some((tag) => first.has(tag));
}

const MOST_BLOCKS = 2 ** 16;

export function blocksOf(page: Page): { start: number; end: number }[] {
  const [starts, lengths] = (
    page.tiled
      ? [TIFF_TAG.tileOffsets, TIFF_TAG.tileByteCounts]
      : [TIFF_TAG.stripOffsets, TIFF_TAG.stripByteCounts]
  ).map((tag) => page.numbers(tag, MOST_BLOCKS));
  return starts.map((start, i) => ({ start, end: start + (lengths[i] ?? 0) }));
}

import { attempt } from '../../base/attempt.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { readTiffHeader, startsLikeTiff } from '../../containers/ifd.ts';
import { TIFF_TAG } from '../../containers/tiff-tags.ts';
import type { Page } from '../tiff/read/page.ts';
import { directoryGroups } from '../tiff/read/pages.ts';

export const FORMAT = 'Camera RAW';

/** TIFFs under another mark: Olympus's three, and Panasonic's. */
export const OTHER_TIFF_MARKS = ['IIRO', 'IIRS', 'MMOR', 'IIU\0'];

/** Those, then Fujifilm's, Minolta's and Sigma's, Canon's three, and Phase One's. */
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

/** A mosaic, and DNG's colours that are not yet developed. */
const SENSOR_PHOTOMETRICS = [32803, 34892];

/** Leaf's, Kodak's three, Sony's, Epson's, Samsung's two, Nikon's and Pentax's. */
const SENSOR_COMPRESSIONS = [99, 262, 32867, 65000, 32767, 32769, 32770, 32772, 34713, 65535];

/** A camera's own directory, with the sensor's data or its place: Kodak's and Leaf's. */
const SENSOR_TAGS = [0xfe00, 0x8606];

export const DNG_VERSION_TAG = 0xc612;

/** A camera's few directories come first. A long document's are not all read to find that it has none. */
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

/** No picture that a program has made is this small and also keeps a camera's private directory. */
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

import { type ByteOrder, hasText } from '../../bytes/byte-reader.ts';
import { FIELD, type IfdEntry } from '../../containers/ifd.ts';
import type { Directory, Exif } from './directories.ts';

/** Starts a comment whose text is UTF-16, in the block's byte order. */
export const UNICODE_COMMENT = 'UNICODE\0';

function swapped(entry: IfdEntry): IfdEntry {
  const value = Buffer.from(entry.value);
  const isRational = entry.type === FIELD.rational || entry.type === FIELD.signedRational;
  const wordSize = isRational ? 4 : value.length / entry.count;
  if (wordSize === 2) value.swap16();
  else if (wordSize === 4) value.swap32();
  else if (wordSize === 8) value.swap64();
  else if (entry.type === FIELD.undefined && hasText(value, 0, UNICODE_COMMENT)) {
    value.subarray(UNICODE_COMMENT.length, value.length & ~1).swap16();
  }
  return { ...entry, value };
}

const swappedAll = (directory: Directory): Directory =>
  new Map([...directory].map(([tag, entry]) => [tag, swapped(entry)]));

/** The MakerNote stays as it is: readers find a note's byte order from the note. */
export function inByteOrder(exif: Exif, order: ByteOrder): Exif {
  if (exif.order === order) return exif;
  const [image, photo, gps, interop] = [exif.image, exif.photo, exif.gps, exif.interop].map(swappedAll);
  return { order, image, photo, gps, interop, makerNote: exif.makerNote };
}

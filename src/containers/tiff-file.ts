import type { ByteOrder } from '../bytes/byte-reader.ts';
import { type IfdEntry, numberEntry, TIFF_HEADER_SIZE, writeIfd, writeTiffHeader } from './ifd.ts';
import { TIFF_TAG } from './tiff-tags.ts';

/** A classic TIFF of one page: its strips, then a directory of `entries` and of where the strips lie. */
export function writeTiffFile(
  strips: readonly Uint8Array[],
  entries: readonly IfdEntry[],
  order: ByteOrder,
): Buffer {
  const offsets: number[] = [];
  let end = TIFF_HEADER_SIZE;
  for (const strip of strips) {
    offsets.push(end);
    end += strip.length;
  }
  const directory = end + (end % 2);
  const places = [
    numberEntry(TIFF_TAG.stripOffsets, 'long', offsets, order),
    numberEntry(
      TIFF_TAG.stripByteCounts,
      'long',
      strips.map(({ length }) => length),
      order,
    ),
  ];
  return Buffer.concat([
    writeTiffHeader(directory, order),
    ...strips,
    new Uint8Array(directory - end),
    writeIfd([...entries, ...places], directory, order),
  ]);
}

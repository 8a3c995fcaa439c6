import { ByteReader } from '../../../bytes/byte-reader.ts';
import { FIELD } from '../../../containers/ifd.ts';
import { TIFF_TAG } from '../../../containers/tiff-tags.ts';
import type { Page } from './page.ts';

/**
 * Makes a file of this page alone, with its photometric type stated. sharp reads every directory whichever page is
 * asked for, and refuses the file for a fault in any. The new directory goes at the end, so no offset moves.
 */
export function fileOfPage(page: Page): Buffer {
  const { bytes, big, order, first } = page.structure;
  const reader = new ByteReader(bytes, 'TIFF', order).seek(page.offset);
  const [countSize, wordSize] = big ? [8, 8] : [2, 4];
  const count = big ? reader.u64() : reader.u16();
  const entries = reader.bytes(count * (4 + 2 * wordSize));
  const isStated = page.has(TIFF_TAG.photometric);
  if (page.offset === first && page.next === 0 && isStated && reader.remaining >= wordSize)
    return reader.data;

  const number = (value: number, size: number) => {
    const field = Buffer.alloc(size);
    field.writeUIntLE(value, 0, Math.min(size, 6));
    return order === 'little' ? field : field.reverse();
  };
  const photometric = [
    number(TIFF_TAG.photometric, 2),
    number(FIELD.short, 2),
    number(1, wordSize),
    Buffer.concat([number(page.photometric, 2)], wordSize),
  ];
  const file = Buffer.concat([
    bytes,
    number(Math.min(0xffff, count + (isStated ? 0 : 1)), countSize),
    entries,
    ...(isStated ? [] : photometric),
    number(0, wordSize),
  ]);
  file.set(number(bytes.length, wordSize), wordSize);
  return file;
}

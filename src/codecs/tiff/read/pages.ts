import { attempt } from '../../../base/attempt.ts';
import { damaged, unsupported } from '../../../base/errors.ts';
import type { TiffStructure } from '../../../containers/ifd.ts';
import { TIFF_TAG } from '../../../containers/tiff-tags.ts';
import { Page } from './page.ts';

/** A page number has 16 bits. */
const MAX_PAGES = 0xffff;

/** No real pyramid has this many levels. */
const MAX_SUB_DIRECTORIES = 64;

/** Bits of the new subfile type, and a value of the old. */
const REDUCED = 1;
const MASK = 4;
const OLD_REDUCED = 2;

/** Yields each directory of the main chain, then its sub-directories. It stops where the chain loops or leads nowhere. */
export function* directoryGroups(structure: TiffStructure): Generator<Page[]> {
  const seen = new Set<number>();
  // Sound directories do not overlap, so together they cannot have more entries than the file has room for.
  let room = structure.bytes.length / 12;
  function read(offset: number): Page | undefined {
    if (!(offset > 0) || seen.has(offset) || seen.size >= MAX_PAGES || room <= 0) return undefined;
    seen.add(offset);
    const page = attempt(() => new Page(structure, offset));
    room -= page?.tagCount ?? 0;
    return page?.tagCount ? page : undefined;
  }
  for (let page = read(structure.first); page; page = read(page.next)) {
    yield [
      page,
      ...page.numbers(TIFF_TAG.subDirectories, MAX_SUB_DIRECTORIES).flatMap((at) => read(at) ?? []),
    ];
  }
}

/** Thumbnails, the levels of a pyramid and masks belong to a page, and are none themselves. */
const isFullSize = (page: Page): boolean =>
  (page.number(TIFF_TAG.newSubfileType, 0) & (REDUCED | MASK)) === 0 &&
  page.number(TIFF_TAG.subfileType, 0) !== OLD_REDUCED &&
  page.has(TIFF_TAG.imageWidth);

/** Where each page's directory stands. */
export function pageOffsets(structure: TiffStructure): number[] {
  const offsets: number[] = [];
  let first: Page | undefined;
  for (const group of directoryGroups(structure)) {
    first ??= group[0];
    const full = group.find(isFullSize);
    if (full) offsets.push(full.offset);
  }
  if (!first) throw damaged('TIFF', 'it is cut short, or its directory is missing');
  if (offsets.length > 0) return offsets;
  if (first.has(TIFF_TAG.subDirectories)) throw unsupported('TIFF', 'a thumbnail without its picture');
  // A level that was copied out of a pyramid is still marked as reduced, but it is the file's only picture.
  return [first.offset];
}

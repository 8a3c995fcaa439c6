import { attempt } from '../../base/attempt.ts';
import { damaged } from '../../base/errors.ts';
import {
  FIELD,
  type IfdEntry,
  numbersOf,
  readIfd,
  readTiffHeader,
  type TiffStructure,
} from '../../containers/ifd.ts';
import { MAX_BLOCK_BYTES, type MetadataBlocks } from '../blocks.ts';
import type { Directory, Exif } from './directories.ts';
import { isSelfContained, readMakerNote } from './maker-note.ts';
import { IMAGE_TAG, isFileBound, PHOTO_TAG, PRIVATE_POINTERS } from './tags.ts';

interface ReadExif extends Exif {
  /** False if a directory that the first one links to could not be read, or is a maker's own. */
  readonly whole: boolean;
}

/** Offsets mean nothing in another file, and EXIF has no 64-bit types. */
const UNMOVABLE_TYPES: readonly number[] = [FIELD.ifd, FIELD.ifd8, FIELD.long8, FIELD.signedLong8];

function toDirectory(entries: readonly IfdEntry[]): Directory {
  const directory: Directory = new Map();
  for (const entry of entries) {
    const movable = entry.count > 0 && !isFileBound(entry.tag) && !UNMOVABLE_TYPES.includes(entry.type);
    if (movable && !directory.has(entry.tag)) directory.set(entry.tag, entry);
  }
  return directory;
}

/** Entries may share their bytes, so a small block can stand for a vast one. */
function checkSize(directories: readonly Directory[], available: number): void {
  let size = 0;
  for (const directory of directories) {
    for (const { value } of directory.values()) size += value.length;
  }
  if (size > Math.min(MAX_BLOCK_BYTES, 4 * available)) throw damaged('EXIF', 'its values are too large');
}

/**
 * The tags that can move to another file, starting from the directory at `offset`. The thumbnail's directory
 * is not followed. Throws if the first directory is damaged.
 */
export function readExif(structure: TiffStructure, offset = structure.first): ReadExif {
  const { order, bytes } = structure;
  let whole = true;
  const follow = (entries: readonly IfdEntry[], tag: number): readonly IfdEntry[] => {
    const link = entries.find((entry) => entry.tag === tag && entry.count === 1);
    const [target] = link ? numbersOf(link, order) : [];
    const linked = target ? attempt(() => readIfd(structure, target).entries) : [];
    whole &&= linked !== undefined;
    return linked ?? [];
  };
  const first = readIfd(structure, offset).entries;
  const second = follow(first, IMAGE_TAG.photoDirectory);
  const [image, photo, gps, interop] = [
    first,
    second,
    follow(first, IMAGE_TAG.gpsDirectory),
    follow(second, PHOTO_TAG.interopDirectory),
  ].map(toDirectory);
  checkSize([image, photo, gps, interop], bytes.length);
  whole &&= ![...first, ...second].some(({ tag }) => PRIVATE_POINTERS.includes(tag));

  // A note of up to four bytes stands inside its entry, and so has no place to keep.
  const note = photo.get(PHOTO_TAG.makerNote)?.value;
  if (!note || note.length <= 4) return { order, image, photo, gps, interop, whole };
  photo.delete(PHOTO_TAG.makerNote);
  const makerNote = readMakerNote(bytes, note);
  return { order, image, photo, gps, interop, whole: whole && isSelfContained(makerNote), makerNote };
}

/** Undefined if there is no EXIF, or it is damaged. */
export const exifIn = ({ exif }: MetadataBlocks): Exif | undefined =>
  exif && attempt(() => readExif(readTiffHeader(exif)));

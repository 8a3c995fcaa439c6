import type { ByteOrder } from '../../bytes/byte-reader.ts';
import {
  FIELD,
  type IfdEntry,
  numberEntry,
  TIFF_HEADER_SIZE,
  writeIfd,
  writeTiffHeader,
} from '../../containers/ifd.ts';
import { type Exif, emptyExif, type MakerNote, setEntry } from './directories.ts';
import { moveMakerNote } from './maker-note.ts';
import { IMAGE_TAG, PHOTO_TAG } from './tags.ts';

/** Offsets of the image, photo, interoperability and GPS directories. */
type Places = readonly number[];

/** A note is moved only if keeping its offset would both waste room and bring the block near JPEG's limit. */
const EARLY_OFFSET = 4096;
const CROWDED_END = 60_000;

const even = (offset: number): number => offset + (offset % 2);

/** The directories in the order of `Places`, with their links. One with nothing to say takes no bytes. */
function writeDirectories({ order, image, photo, interop, gps, makerNote }: Exif, places: Places): Buffer[] {
  const link = (tag: number, offset: number): IfdEntry => numberEntry(tag, 'long', [offset], order);
  const photoEntries = [...photo.values()];
  if (makerNote) {
    const { offset, length } = makerNote;
    photoEntries.push({ ...link(PHOTO_TAG.makerNote, offset), type: FIELD.undefined, count: length });
  }
  if (interop.size > 0) photoEntries.push(link(PHOTO_TAG.interopDirectory, places[2]));
  const imageEntries = [...image.values()];
  if (photoEntries.length > 0) imageEntries.push(link(IMAGE_TAG.photoDirectory, places[1]));
  if (gps.size > 0) imageEntries.push(link(IMAGE_TAG.gpsDirectory, places[3]));
  return [imageEntries, photoEntries, [...interop.values()], [...gps.values()]].map((entries, i) =>
    entries.length > 0 || i === 0 ? writeIfd(entries, places[i], order) : Buffer.alloc(0),
  );
}

/** Puts each directory before the note if there is room, and otherwise after it. */
function placeAround(note: MakerNote | undefined, sizes: readonly number[]): { places: Places; end: number } {
  let before = TIFF_HEADER_SIZE;
  let after = note ? even(note.offset + note.bytes.length) : before;
  const places = sizes.map((size) => {
    const fits = note !== undefined && before + size <= note.offset;
    if (fits) before += size;
    else after += size;
    return (fits ? before : after) - size;
  });
  return { places, end: after };
}

/**
 * A new block that holds the given tags and nothing else, so that whatever was dropped is really gone.
 * The MakerNote keeps its offset, which keeps every maker's format valid without knowing it.
 */
export function writeExif(exif: Exif): Buffer {
  const sizes = writeDirectories(exif, [0, 0, 0, 0]).map(({ length }) => length);
  let note = exif.makerNote;
  if (note && note.offset > EARLY_OFFSET && note.offset + note.bytes.length > CROWDED_END) {
    note = moveMakerNote(note, Math.min(EARLY_OFFSET, placeAround(undefined, sizes).end));
  }
  const { places, end } = placeAround(note, sizes);
  const block = Buffer.alloc(end);
  block.set(writeTiffHeader(places[0], exif.order));
  if (note) block.set(note.bytes, note.offset);
  for (const [i, directory] of writeDirectories({ ...exif, makerNote: note }, places).entries()) {
    block.set(directory, places[i]);
  }
  return block;
}

/** Makes an EXIF block of facts that a file states in some other way. Of two entries with one tag, the later wins. */
export function exifOfEntries(
  order: ByteOrder,
  image: readonly IfdEntry[],
  photo: readonly IfdEntry[] = [],
): Buffer {
  const exif = emptyExif(order);
  for (const entry of image) setEntry(exif.image, entry);
  for (const entry of photo) setEntry(exif.photo, entry);
  return writeExif(exif);
}

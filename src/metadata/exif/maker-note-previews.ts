import { hasText } from '../../bytes/byte-reader.ts';
import { END_OF_IMAGE, JPEG_SIGNATURE } from '../../containers/jpeg-segments.ts';
import type { MakerNote } from './directories.ts';
import {
  findNoteDirectory,
  type NoteDirectory,
  readNoteDirectory,
  strayPointers,
} from './maker-note-directory.ts';

// Many cameras keep a preview inside the MakerNote. It is as stale as the thumbnail, and shows what was cropped.

/** The markers that a preview's first segment has: tables, or JFIF or EXIF. */
const FIRST_MARKERS = [0xdb, 0xc4, 0xe0, 0xe1];

/** Olympus lists its preview in a directory inside the note: whether it is valid, its start and its length. */
const OLYMPUS_SETTINGS = {
  signatures: ['OLYMP', 'OM SYSTEM'],
  tag: 0x2020,
  previews: [0x0100, 0x0101, 0x0102],
};

/** Set in a tag, these bits make it one that no maker uses. */
const UNUSED_TAG_BITS = 0xf000;

/**
 * Renames entries instead of removing them, because readers guess a note's base from the distance between its directory
 * and its first value. An entry whose value has gone is also emptied.
 */
function unlist(
  note: Buffer,
  { little, entries }: NoteDirectory,
  tags: readonly number[],
  base: number,
): void {
  const view = new DataView(note.buffer, note.byteOffset, note.length);
  for (const { position, tag, word, length } of entries.filter((entry) => tags.includes(entry.tag))) {
    view.setUint16(position, tag | UNUSED_TAG_BITS, little);
    if (length > 4 && base + word + length > note.length) view.setUint32(position + 4, 0);
  }
}

function unlistPreviews(note: Buffer, offset: number): void {
  const directory = findNoteDirectory(note, offset);
  if (!directory) return;
  const { base, previews, entries } = directory;
  const settings = entries.find(({ tag }) => tag === OLYMPUS_SETTINGS.tag);
  if (settings && OLYMPUS_SETTINGS.signatures.some((signature) => hasText(note, 0, signature))) {
    const inner = readNoteDirectory(note, base + settings.word);
    if (inner) unlist(note, inner, OLYMPUS_SETTINGS.previews, base);
  }
  unlist(note, directory, [...previews, ...strayPointers(note, directory)], base);
}

/** Whether another marker follows the first segment, which chance all but never brings about. */
function startsPicture(note: Buffer, start: number): boolean {
  if (!FIRST_MARKERS.includes(note[start + 3]) || start + 6 > note.length) return false;
  return note[start + 4 + note.readUInt16BE(start + 4)] === 0xff;
}

/** Overwrites every JPEG with zeros, whoever made the note, and gives the length that is still needed. */
function blankPictures(note: Buffer): number {
  let needed = note.length;
  for (
    let start = note.indexOf(JPEG_SIGNATURE, 0, 'latin1');
    start >= 0;
    start = note.indexOf(JPEG_SIGNATURE, start + 1, 'latin1')
  ) {
    if (!startsPicture(note, start)) continue;
    const marker = note.indexOf(END_OF_IMAGE, start);
    const end = marker < 0 ? note.length : marker + END_OF_IMAGE.length;
    note.fill(0, start, end);
    if (end >= note.length - 1) needed = start;
  }
  return needed;
}

/** Pointers out of the note go too. A note with neither comes back byte for byte. */
export function withoutPreviews({ offset, length, bytes }: MakerNote): MakerNote | undefined {
  const copy = Buffer.from(bytes);
  const note = copy.subarray(0, blankPictures(copy));
  unlistPreviews(note, offset);
  // Fewer bytes would belong inside the note's entry, and can say nothing.
  return note.length > 4 ? { offset, length: Math.min(length, note.length), bytes: note } : undefined;
}

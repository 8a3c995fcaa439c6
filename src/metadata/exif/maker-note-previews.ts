import { hasText } from '../../binary/byte-reader.ts';
import type { MakerNote } from './directories.ts';
import {
  findNoteDirectory,
  NOTE_ENTRY_SIZE,
  type NoteDirectory,
  readNoteDirectory,
} from './maker-note-directory.ts';

// Many cameras keep a preview inside the MakerNote. It is as stale as the thumbnail, and shows what was cropped.

const START_OF_IMAGE = Buffer.from([0xff, 0xd8, 0xff]);
const END_OF_IMAGE = Buffer.from([0xff, 0xd9]);
/** The markers that a preview's first segment has: tables, or JFIF or EXIF. */
const FIRST_MARKERS = [0xdb, 0xc4, 0xe0, 0xe1];

/** Olympus lists its preview in a directory inside the note: whether it is valid, its start and its length. */
const OLYMPUS_SETTINGS = {
  signatures: ['OLYMP', 'OM SYSTEM'],
  tag: 0x2020,
  previews: [0x0100, 0x0101, 0x0102],
};

/** Takes entries out of a directory. No value moves, so no offset changes. */
function unlist(note: Buffer, { start, little, entries }: NoteDirectory, tags: readonly number[]): void {
  const kept = entries.filter(({ tag }) => !tags.includes(tag));
  if (kept.length === entries.length) return;
  const table = Buffer.concat(
    kept.map(({ position }) => note.subarray(position, position + NOTE_ENTRY_SIZE)),
    entries.length * NOTE_ENTRY_SIZE,
  );
  note.set(table, start + 2);
  note[little ? start : start + 1] = kept.length;
}

function unlistPreviews(note: Buffer, offset: number): void {
  const directory = findNoteDirectory(note);
  if (!directory) return;
  const { base = -offset, previews = [] } = directory.format;
  const settings = directory.entries.find(({ tag }) => tag === OLYMPUS_SETTINGS.tag);
  if (settings && OLYMPUS_SETTINGS.signatures.some((signature) => hasText(note, 0, signature))) {
    const inner = readNoteDirectory(note, base + settings.word);
    if (inner) unlist(note, inner, OLYMPUS_SETTINGS.previews);
  }
  unlist(note, directory, previews);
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
    let start = note.indexOf(START_OF_IMAGE);
    start >= 0;
    start = note.indexOf(START_OF_IMAGE, start + 1)
  ) {
    if (!startsPicture(note, start)) continue;
    const marker = note.indexOf(END_OF_IMAGE, start);
    const end = marker < 0 ? note.length : marker + END_OF_IMAGE.length;
    note.fill(0, start, end);
    if (end >= note.length - 1) needed = start;
  }
  return needed;
}

/** A note without a preview comes back byte for byte. */
export function withoutPreviews({ offset, length, bytes }: MakerNote): MakerNote | undefined {
  const note = Buffer.from(bytes);
  unlistPreviews(note, offset);
  const needed = blankPictures(note);
  // Fewer bytes would belong inside the note's entry, and can say nothing.
  return needed > 4
    ? { offset, length: Math.min(length, needed), bytes: note.subarray(0, needed) }
    : undefined;
}

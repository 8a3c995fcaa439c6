import { hasText } from '../../binary/byte-reader.ts';
import type { MakerNote } from './directories.ts';
import { findNoteDirectory, type NoteEntry } from './maker-note-directory.ts';

/** How far past its declared end a note's values are looked for. */
const MAX_SPILL = 0x8000;

/** The entries whose values stand apart, if the note counts their offsets from the start of the EXIF block. */
function absoluteEntries(note: Uint8Array, offset: number): NoteEntry[] {
  const directory = findNoteDirectory(note);
  if (!directory || directory.format.base !== undefined) return [];
  return directory.entries.filter(({ length, word }) => length > 4 && word >= offset);
}

/** `note` is a view of `block`. Some cameras declare too short a note, so values past its end are kept too. */
export function readMakerNote(block: Uint8Array, note: Uint8Array): MakerNote {
  const offset = note.byteOffset - block.byteOffset;
  const end = offset + note.length;
  const spilled = absoluteEntries(note, offset)
    .map(({ word, length }) => [Math.max(word, end), word + length])
    .filter(([, to]) => to > end && to <= Math.min(block.length, end + MAX_SPILL));
  if (spilled.length === 0) return { offset, length: note.length, bytes: note };
  const bytes = Buffer.alloc(Math.max(...spilled.map(([, to]) => to)) - offset);
  bytes.set(note);
  for (const [from, to] of spilled) bytes.set(block.subarray(from, to), from - offset);
  return { offset, length: note.length, bytes };
}

/** Canon ends a note with a TIFF header whose offset says where the note stood, and readers correct by it. */
const CANON_FOOTER_SIZE = 8;

/** The note for another place, with the offsets in its directory corrected. */
export function moveMakerNote(note: MakerNote, offset: number): MakerNote {
  const bytes = Buffer.from(note.bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const little = findNoteDirectory(bytes)?.little;
  const pointers = absoluteEntries(bytes, note.offset).map(({ position }) => position + 8);
  const footer = note.length - CANON_FOOTER_SIZE;
  if (pointers.length > 0 && hasText(bytes, footer, little ? 'II*\0' : 'MM\0*')) pointers.push(footer + 4);
  for (const at of pointers) view.setUint32(at, view.getUint32(at, little) + offset - note.offset, little);
  return { ...note, offset, bytes };
}

import { hasText } from '../../bytes/byte-reader.ts';
import type { MakerNote } from './directories.ts';
import { findNoteDirectory, strayPointers, valueSpan } from './maker-note-directory.ts';

/** How far past its declared end a note's values are looked for. */
const MAX_SPILL = 0x8000;
/** Nikon Transfer follows its last value with a directory of no entries, which is this many zeros. */
const EMPTY_DIRECTORY_SIZE = 6;

/** `note` is a view of `block`. Some programs declare too short a note, so values past its end are kept too. */
export function readMakerNote(block: Uint8Array, note: Uint8Array): MakerNote {
  const offset = note.byteOffset - block.byteOffset;
  const { length } = note;
  const available = block.subarray(offset, offset + length + MAX_SPILL);
  const directory = findNoteDirectory(note, offset);
  const spilled = (directory?.entries ?? [])
    .flatMap((entry) => (directory && valueSpan(directory, entry)) ?? [])
    .filter(({ start, end }) => start >= 0 && end > length && end <= available.length);
  if (spilled.length === 0) return { offset, length, bytes: note };
  const bytes = Buffer.alloc(Math.max(...spilled.map(({ end }) => end)) + EMPTY_DIRECTORY_SIZE);
  bytes.set(note);
  for (const { start, end } of spilled)
    bytes.set(available.subarray(Math.max(start, length), end), Math.max(start, length));
  return { offset, length, bytes };
}

export function isSelfContained({ bytes, offset }: MakerNote): boolean {
  const directory = findNoteDirectory(bytes, offset);
  return !directory || strayPointers(bytes, directory).length === 0;
}

/** Canon ends a note with a TIFF header whose offset says where the note stood, and readers correct by it. */
const CANON_FOOTER_SIZE = 8;

/**
 * Gives the note as it must be at another offset. Offsets in its directory are corrected if they count from outside the
 * note.
 */
export function moveMakerNote(note: MakerNote, offset: number): MakerNote {
  const directory = findNoteDirectory(note.bytes, note.offset);
  if (!directory || directory.base >= 0) return { ...note, offset };
  const { entries, little } = directory;
  const bytes = Uint8Array.from(note.bytes);
  const view = new DataView(bytes.buffer);
  const pointers = entries
    .filter(({ length, word }) => length > 4 && word >= note.offset)
    .map(({ position }) => position + 8);
  const footer = note.length - CANON_FOOTER_SIZE;
  if (pointers.length > 0 && hasText(bytes, footer, little ? 'II*\0' : 'MM\0*')) pointers.push(footer + 4);
  for (const at of pointers) view.setUint32(at, view.getUint32(at, little) + offset - note.offset, little);
  return { ...note, offset, bytes };
}

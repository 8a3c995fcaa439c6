import { ByteReader, hasText } from '../../bytes/byte-reader.ts';

interface NoteFormat {
  readonly signature: string;
  /** Where in the note its directory starts. */
  readonly start: number;
  /** Where in the note offsets count from. Absent if they count from the start of the EXIF block. */
  readonly base?: number;
  /** Tags that hold a preview picture, or say where one is. */
  readonly previews?: readonly number[];
  /** Tags that point at a directory or at data, which may lie outside the note. */
  readonly pointers?: readonly number[];
}

const OLYMPUS_PREVIEWS = [0x0081, 0x0088, 0x0089, 0x0100, 0x0280, 0x0f04, 0x0f05, 0x1035, 0x1036, 0x1037];
const PENTAX_PREVIEWS = [0x0002, 0x0003, 0x0004];

/** The notes that are laid out as a TIFF directory. Canon's, Minolta's and some others have no signature. */
const FORMATS: readonly NoteFormat[] = [
  { signature: 'Nikon\0\x02', start: 18, base: 10, previews: [0x0011], pointers: [0x0e10] },
  { signature: 'Nikon\0\x01', start: 8 },
  { signature: 'OLYMPUS\0', start: 12, base: 0, previews: OLYMPUS_PREVIEWS },
  { signature: 'OM SYSTEM\0', start: 16, base: 0, previews: OLYMPUS_PREVIEWS },
  { signature: 'OLYMP\0', start: 8, previews: OLYMPUS_PREVIEWS },
  { signature: 'EPSON\0', start: 8, previews: OLYMPUS_PREVIEWS },
  { signature: 'SANYO\0', start: 8, previews: [0x0100] },
  { signature: 'PENTAX \0', start: 10, base: 0, previews: PENTAX_PREVIEWS },
  { signature: 'AOC\0', start: 6, previews: PENTAX_PREVIEWS },
  { signature: 'QVC\0', start: 6, previews: [...PENTAX_PREVIEWS, 0x2000] },
  { signature: 'SONY ', start: 12, previews: [0x2001], pointers: [0xb028] },
  { signature: 'Panasonic\0', start: 12 },
  { signature: 'LEICA\0\0\0', start: 8 },
  { signature: 'SIGMA\0', start: 10 },
  { signature: '', start: 0 },
];

/** Bytes a value, by TIFF field type. */
const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];

const NOTE_ENTRY_SIZE = 12;

interface NoteEntry {
  /** The entry's position in the note. */
  readonly position: number;
  readonly tag: number;
  /** The value's length in bytes. */
  readonly length: number;
  /** The entry's last four bytes: the value's offset, or the value if it fits. */
  readonly word: number;
}

export interface NoteDirectory {
  readonly little: boolean;
  readonly entries: readonly NoteEntry[];
}

interface MainDirectory extends NoteDirectory {
  /** Where in the note offsets count from: negative if that is the start of the EXIF block. */
  readonly base: number;
  readonly previews: readonly number[];
  readonly pointers: readonly number[];
}

/**
 * Unlike `readIfd`, this keeps entries that point outside the note, and records where each entry stands. A note's byte
 * order may differ from its block's, and is found from the entry count, which is below 256.
 */
export function readNoteDirectory(note: Uint8Array, start: number): NoteDirectory | undefined {
  const little = note[start + 1] === 0;
  const count = note[little ? start : start + 1];
  const plausible = count > 0 && (little || note[start] === 0);
  if (!plausible || start + 2 + count * NOTE_ENTRY_SIZE > note.length) return undefined;
  const reader = new ByteReader(note, 'MakerNote', little ? 'little' : 'big').seek(start + 2);
  const entries = Array.from({ length: count }, () => ({
    position: reader.position,
    tag: reader.u16(),
    length: TYPE_SIZES[reader.u16()] * reader.u32(),
    word: reader.u32(),
  }));
  return entries.some(({ length }) => Number.isNaN(length)) ? undefined : { little, entries };
}

/** The main directory of a note that stands at `offset` in its block, if its format is known. */
export function findNoteDirectory(note: Uint8Array, offset: number): MainDirectory | undefined {
  const format = FORMATS.find(({ signature }) => hasText(note, 0, signature));
  const directory = format && readNoteDirectory(note, format.start);
  if (!directory) return undefined;
  const { base = -offset, previews = [], pointers = [] } = format;
  return { ...directory, base, previews, pointers };
}

/** Where in the note an entry's value lies, unless it stands in the entry itself. */
export const valueSpan = ({ base }: MainDirectory, { word, length }: NoteEntry) =>
  length > 4 ? { start: base + word, end: base + word + length } : undefined;

/** The tags that point at something which the note does not hold whole. */
export function strayPointers(note: Uint8Array, { base, entries, pointers }: MainDirectory): number[] {
  const isHeld = (start: number) => {
    const inner = start >= 0 ? readNoteDirectory(note, start) : undefined;
    return inner?.entries.every(({ word, length }) => length <= 4 || base + word + length <= note.length);
  };
  return entries
    .filter(
      ({ tag, word, length }) => pointers.includes(tag) && length === 4 && word > 0 && !isHeld(base + word),
    )
    .map(({ tag }) => tag);
}

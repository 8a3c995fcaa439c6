import { closeSync, openSync, readSync } from 'node:fs';
import { ByteReader } from '../bytes/byte-reader.ts';

// Reads the little of an OpenType file that choosing a font takes. HarfBuzz would need the whole file in its memory.

/** One font of a file, which may be a collection. */
export interface FontFile {
  readonly path: string;
  readonly index: number;
  /** Its families' names and its full name, as `nameKey` gives them. */
  readonly names: readonly string[];
  /** From 100 to 900, where 400 is regular. */
  readonly weight: number;
  /** Neither italic nor condensed nor expanded. */
  readonly isPlain: boolean;
  /** Its glyphs are coloured pictures, as emoji are. */
  readonly hasPictures: boolean;
  has(codePoint: number): boolean;
}

export const nameKey = (name: string): string => name.toLowerCase().replace(/[\s'"_-]/g, '');

const WINDOWS = 3;
const MACINTOSH = 1;
/** The family, the full name and the typographic family. */
const NAME_IDS = [1, 4, 16];
const NORMAL_WIDTH = 5;
const HEADER_BYTES = 4096;

function readPart(path: string, offset: number, length: number): ByteReader {
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(length);
    return new ByteReader(bytes.subarray(0, readSync(file, bytes, 0, length, offset)), 'font');
  } finally {
    closeSync(file);
  }
}

function readNames(table: ByteReader): string[] {
  const count = table.skip(2).u16();
  const strings = table.u16();
  return Array.from({ length: count }).flatMap((_, i) => {
    const platform = table.seek(6 + 12 * i).u16();
    if (!NAME_IDS.includes(table.skip(4).u16())) return [];
    const length = table.u16();
    const bytes = Buffer.from(table.seek(strings + table.u16()).bytes(length));
    return nameKey(platform === MACINTOSH ? bytes.toString('latin1') : bytes.swap16().toString('utf16le'));
  });
}

/** The first and last code point of each run that a `cmap` table maps, one after the other. */
function readRanges(table: ByteReader): Uint32Array {
  const starts = Array.from({ length: table.skip(2).u16() }).flatMap(() => {
    const [platform, encoding, start] = [table.u16(), table.u16(), table.u32()];
    return platform === 0 || (platform === WINDOWS && encoding > 0) ? start : [];
  });
  const withFormat = (format: number) => starts.find((start) => table.seek(start).u16() === format);
  const groups = withFormat(12);
  if (groups) {
    const count = table.seek(groups + 12).u32();
    return Uint32Array.from({ length: 2 * count }, (_, i) =>
      table.seek(groups + 16 + 12 * (i >> 1) + 4 * (i & 1)).u32(),
    );
  }
  const segments = withFormat(4);
  const length = segments ? table.seek(segments + 6).u16() : 0;
  return Uint32Array.from({ length }, (_, i) =>
    table.seek((segments as number) + (i & 1 ? 14 : 16 + length) + (i & ~1)).u16(),
  );
}

function isInRanges(ranges: Uint32Array, codePoint: number): boolean {
  for (let i = 0; i < ranges.length && ranges[i] <= codePoint; i += 2)
    if (codePoint <= ranges[i + 1]) return true;
  return false;
}

function readFont(path: string, offset: number, index: number): FontFile[] {
  const header = readPart(path, offset, HEADER_BYTES);
  const count = header.skip(4).u16();
  header.skip(6);
  const tables = new Map(
    Array.from({ length: count }, () => [header.latin1(4), [header.skip(4).u32(), header.u32()]] as const),
  );
  const read = (tag: string) => readPart(path, ...(tables.get(tag) ?? [0, 0]));
  const hasPictures = tables.has('CBDT') || tables.has('sbix');
  // A font that paints its glyphs in layers may have only empty outlines.
  const hasOutlines = ['glyf', 'CFF ', 'CFF2'].some((tag) => tables.has(tag)) && !tables.has('COLR');
  if (!hasPictures && !hasOutlines) return [];
  const style = read('OS/2');
  const weight = style.seek(4).u16();
  const isPlain = style.u16() === NORMAL_WIDTH && (style.seek(62).u16() & 1) === 0;
  const ranges = readRanges(read('cmap'));
  const names = readNames(read('name'));
  return [{ path, index, names, weight, isPlain, hasPictures, has: (code) => isInRanges(ranges, code) }];
}

/** The fonts in a file that can be drawn. Throws if it is damaged. */
export function readFontFile(path: string): FontFile[] {
  const header = readPart(path, 0, HEADER_BYTES);
  const offsets =
    header.latin1(4) === 'ttcf' ? Array.from({ length: header.skip(4).u32() }, () => header.u32()) : [0];
  return offsets.flatMap((offset, index) => readFont(path, offset, index));
}

import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { attempt } from '../../base/attempt.ts';
import { hasText } from '../../bytes/byte-reader.ts';

// The few tables of an OpenType file that tell what it holds. A machine has hundreds of fonts, so none is read whole.

export interface FontStyle {
  /** From 100 to 900, as in CSS. */
  readonly weight: number;
  readonly italic: boolean;
}

export interface FontFace extends FontStyle {
  readonly path: string;
  /** Its place in a collection, and where its directory starts. Both are 0 in a file of one font. */
  readonly index: number;
  readonly offset: number;
  /** The name that programs show comes first, and then those in other languages. */
  readonly families: readonly string[];
  /** It is condensed or expanded. */
  readonly stretched: boolean;
  /** It has pictures in place of outlines, as a font of emoji does. */
  readonly coloured: boolean;
  has(codePoint: number): boolean;
  /** The whole file, with its map for Mac Roman hidden, so that a reader has to go by Unicode. */
  readForUnicode(): Buffer;
}

function readPart(path: string, start: number, length: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const part = Buffer.alloc(Math.min(length, fstatSync(file).size));
    return part.subarray(0, readSync(file, part, 0, part.length, start));
  } finally {
    closeSync(file);
  }
}

/** Where each record of a list starts. */
const records = (first: number, size: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => first + size * i);

const MACINTOSH = 1;
const FAMILY_NAME = 1;
const TYPOGRAPHIC_FAMILY_NAME = 16;
const US_ENGLISH = 0x409;

function familiesIn(table: Buffer): string[] {
  const names = records(6, 12, table.readUInt16BE(2)).flatMap((at) => {
    const [platform, , language, id, length, start] = records(at, 2, 6).map((i) => table.readUInt16BE(i));
    if (id !== FAMILY_NAME && id !== TYPOGRAPHIC_FAMILY_NAME) return [];
    const text = Buffer.from(table.subarray(table.readUInt16BE(4) + start).subarray(0, length));
    const name = platform === MACINTOSH ? text.toString('latin1') : text.swap16().toString('utf16le');
    return { name, rank: (language === 0 || language === US_ENGLISH ? 100 : 0) + id };
  });
  return [...new Set(names.sort((a, b) => b.rank - a.rank).map(({ name }) => name))];
}

/** Looks a character up in a character map of format 4. */
function inSegments(map: Buffer, codePoint: number): boolean {
  const size = map.readUInt16BE(6);
  let at = 14;
  while (at < 14 + size && map.readUInt16BE(at) < codePoint) at += 2;
  if (at === 14 + size) return false;
  const [start, rangeAt] = [map.readUInt16BE(at + size + 2), at + 3 * size + 2];
  const range = map.readUInt16BE(rangeAt);
  return (
    start <= codePoint && (range === 0 || map.readUInt16BE(rangeAt + range + 2 * (codePoint - start)) > 0)
  );
}

/** The same for format 12, whose groups may number tens of thousands. */
function inGroups(map: Buffer, codePoint: number): boolean {
  for (let [low, high] = [0, map.readUInt32BE(12)]; low < high; ) {
    const middle = (low + high) >>> 1;
    if (codePoint < map.readUInt32BE(16 + 12 * middle)) high = middle;
    else if (codePoint > map.readUInt32BE(20 + 12 * middle)) low = middle + 1;
    else return true;
  }
  return false;
}

function coverageIn(table: Buffer): (codePoint: number) => boolean {
  const maps = records(4, 8, table.readUInt16BE(2))
    .filter((at) => table.readUInt16BE(at) !== MACINTOSH)
    .map((at) => table.subarray(table.readUInt32BE(at + 4)));
  const [groups, segments] = [12, 4].map((format) => maps.find((map) => map.readUInt16BE(0) === format));
  return (codePoint) =>
    groups ? inGroups(groups, codePoint) : !!segments && inSegments(segments, codePoint);
}

const MOST_DIRECTORY_BYTES = 1024;
const UNKNOWN_ENCODING = 0xffff;
const NORMAL_WIDTH = 5;

function readFace(path: string, offset: number, index: number): FontFace {
  const directory = readPart(path, offset, MOST_DIRECTORY_BYTES);
  const entryOf = (tag: string) =>
    records(12, 16, directory.readUInt16BE(4)).find((at) => hasText(directory, at, tag));
  function table(tag: string): Buffer {
    const at = entryOf(tag);
    return at
      ? readPart(path, directory.readUInt32BE(at + 8), directory.readUInt32BE(at + 12))
      : Buffer.alloc(0);
  }
  const metrics = table('OS/2');
  let covers: FontFace['has'] | undefined;
  return {
    path,
    index,
    offset,
    families: familiesIn(table('name')),
    weight: metrics.readUInt16BE(4),
    stretched: metrics.readUInt16BE(6) !== NORMAL_WIDTH,
    italic: (metrics.readUInt16BE(62) & 1) === 1,
    coloured: ['CBDT', 'sbix', 'COLR'].some(entryOf),
    readForUnicode() {
      const file = readFileSync(path);
      const start = directory.readUInt32BE((entryOf('cmap') ?? 0) + 8);
      for (const at of records(start + 4, 8, file.readUInt16BE(start + 2)))
        if (file.readUInt16BE(at) === MACINTOSH) file.writeUInt16BE(UNKNOWN_ENCODING, at + 2);
      return file;
    },
    has(codePoint) {
      covers ??= attempt(() => coverageIn(table('cmap'))) ?? (() => false);
      return attempt(() => covers?.(codePoint)) ?? false;
    },
  };
}

/** The fonts in a file. One that cannot be read has none. */
export const facesIn = (path: string): FontFace[] =>
  attempt(() => {
    const start = readPart(path, 0, MOST_DIRECTORY_BYTES);
    const offsets = hasText(start, 0, 'ttcf')
      ? records(12, 4, start.readUInt16BE(10)).map((at) => start.readUInt32BE(at))
      : [0];
    return offsets.map((offset, index) => readFace(path, offset, index));
  }) ?? [];

import { brotliCompressSync, deflateSync } from 'node:zlib';
import { be16, be32, bytes, zeros } from '../../support/bytes.ts';

const padded = (data) => bytes(data, zeros(-data.length & 3));

/** Each capital letter is a square of one em that stands on the baseline. Anything else in ASCII is blank, and as wide. */
function blockTables() {
  const square = bytes(
    be16(1, 0, 0, 1000, 1000, 3, 0),
    1,
    1,
    1,
    1,
    be16(0, 0, 1000, 0),
    be16(0, 1000, 0, 0x10000 - 1000),
    zeros(2),
  );
  const groups = [be32(32, 64, 1), be32(65, 90, 2), be32(91, 126, 1)];
  return Object.entries({
    cmap: bytes(be16(0, 1, 3, 10), be32(12), be16(13, 0), be32(52, 0, 3), groups),
    glyf: square,
    head: bytes(
      be32(0x10000, 0, 0, 0x5f0f3cf5),
      be16(0, 1000),
      zeros(16),
      be16(0, 0, 1000, 1000, 0, 8, 2, 0, 0),
    ),
    hhea: bytes(be32(0x10000), be16(1000, 0, 0, 1000), zeros(22), be16(3)),
    hmtx: bytes(be16(1000, 0, 1000, 0, 1000, 0)),
    loca: bytes(be16(0, 0, 0, square.length / 2)),
    maxp: bytes(be32(0x10000), be16(3, 4, 1), zeros(22)),
  });
}

/** `stored` are the tables as they lie in the file, and `entryOf` gives the directory's entry for one at an offset. */
function laidOut(start, stored, entryOf) {
  const offsetOf = (i) => start + bytes(stored.slice(0, i).map(padded)).length;
  return bytes(
    stored.map((_, i) => entryOf(i, offsetOf(i))),
    stored.map(padded),
  );
}

function trueType(tables) {
  const entryOf = (i, at) => [tables[i][0], be32(0, at, tables[i][1].length)];
  return bytes(
    be32(0x10000),
    be16(tables.length, 0, 0, 0),
    laidOut(
      12 + 16 * tables.length,
      tables.map(([, data]) => data),
      entryOf,
    ),
  );
}

const woffStart = (mark, tables, length) =>
  bytes(mark, be32(0x10000, length), be16(tables.length, 0), be32(trueType(tables).length));

function woff(tables) {
  const stored = tables.map(([, data]) =>
    deflateSync(data).length < data.length ? deflateSync(data) : data,
  );
  const body = laidOut(44 + 20 * tables.length, stored, (i, at) => [
    tables[i][0],
    be32(at, stored[i].length, tables[i][1].length, 0),
  ]);
  return bytes(woffStart('wOFF', tables, 44 + body.length), zeros(24), body);
}

/** Each entry spells its tag out, and asks for no transform, which for the outlines is number 3. */
function woff2(tables) {
  const packed = brotliCompressSync(bytes(tables.map(([, data]) => data)));
  const body = padded(
    bytes(
      tables.map(([tag, data]) => [/glyf|loca/.test(tag) ? 0xff : 0x3f, tag, data.length]),
      packed,
    ),
  );
  return bytes(woffStart('wOF2', tables, 48 + body.length), be32(packed.length), zeros(24), body);
}

export const BLOCK_FONTS = {
  ttf: trueType(blockTables()),
  woff: woff(blockTables()),
  woff2: woff2(blockTables()),
};

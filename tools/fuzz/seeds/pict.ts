import {
  bitmap,
  direct,
  op,
  packed,
  picture,
  pixMap,
  quickTime,
  region,
} from '../../../test/codecs/builders/pict.ts';
import { be16, be32, bytes, hex, macBinary, zeros } from '../../../test/support/bytes.ts';
import { noise, toSharp } from '../../../test/support/images.ts';
import { colourTable } from '../../../test/support/quicktime.ts';

const BOX = [0, 0, 4, 4];
const ROW = [0, 0, 1, 2];
const ALL = be16(...BOX);
const STAIRS = region(BOX, [0, 0, 2], [2, 0, 4], [4, 2, 4]);
const TRIANGLE = be16(26, ...BOX, 0, 0, 4, 2, 4, 0, 0, 0);
const INDEXED = bytes(
  pixMap(8, ROW, 0, 4, 1),
  colourTable([
    [1, 4, 5, 6],
    [0, 1, 2, 3],
  ]),
);

const comment = (kind: number, ...data: unknown[]) => op(0xa1, be16(kind, bytes(data).length), data);

export const pictSeeds = async () => [
  picture(
    BOX,
    op(7, be16(1, 2)),
    op(0x0b, be16(4, 4)),
    [0x30, 0x41, 0x50].map((code) => op(code, ALL)),
    op(0x3b),
    op(0x61, ALL, be16(0, 90)),
  ),
  picture(
    BOX,
    op(8, be16(34)),
    op(0x20, be16(0, 0, 3, 3)),
    op(0x23, 0, 0xfd),
    op(0x70, TRIANGLE),
    op(0x71, TRIANGLE),
  ),
  picture(
    BOX,
    op(1, STAIRS),
    op(0x0c, be16(1, 0)),
    op(0x0e, be32(205)),
    op(7, be16(1, 1)),
    op(0x81, STAIRS),
    op(0x80, STAIRS),
  ),
  picture(
    BOX,
    op(0x0a, hex('aa55aa55aa55aa55')),
    op(0x34, ALL),
    op(0x13, be16(1), zeros(8), INDEXED, packed('0001 fa00')),
    op(0x31, ALL),
  ),
  picture(
    BOX,
    op(0x0d, be16(9)),
    op(0x10, be16(1, 1, 2, 2)),
    op(0x2c, be16(4, 0), 1, 'F'),
    op(0x28, be16(3, 0), 2, 'Hi'),
    op(0x2b, 1, 1, 1, 'x'),
  ),
  picture(BOX, bitmap([0, 0, 2, 2], [0, 0, 2, 2], BOX, [-1, 0x4000], { mask: STAIRS, mode: 36 })),
  picture(ROW, op(0x98, INDEXED, be16(...ROW, 0, 0, 1, 1, 0), packed('0001 fa00'))),
  picture(
    ROW,
    direct(8, 2, 32, 3, hex('010203 040506')),
    direct(8, 3, 16, 3, packed('fd 7c00')),
    direct(8, 1, 32, 4, zeros(8)),
  ),
  picture(
    ROW,
    comment(498, '8BIM', zeros(6), '8BIM', be16(1060, 0), be32(4), '<x/>'),
    comment(224, be32(0), 'icc'),
    op(0x31, ALL),
  ),
  picture(
    ROW,
    quickTime(await toSharp(noise(2, 1)).png().toBuffer(), 0),
    op(7, be16(0xae, 10)),
    op(0x31, ALL),
  ),
  macBinary(
    'PICT',
    bytes(
      zeros(512),
      be16(0, ...ROW),
      0x11,
      1,
      1,
      region(ROW),
      0x90,
      be16(2, ...ROW, ...ROW, ...ROW, 0, 0xa000),
      0xff,
    ),
  ),
];

import * as bmp from '../../../test/codecs/builders/bmp.ts';
import * as fpx from '../../../test/codecs/builders/fpx.ts';
import * as iff from '../../../test/codecs/builders/iff.ts';
import * as qtif from '../../../test/codecs/builders/qtif.ts';
import * as sgi from '../../../test/codecs/builders/sgi.ts';
import * as tga from '../../../test/codecs/builders/tga.ts';
import { be16, be32, bytes, hex, le16, le32, macBinary, zeros } from '../../../test/support/bytes.ts';
import { noise, toSharp, waves } from '../../../test/support/images.ts';
import { colourTable } from '../../../test/support/quicktime.ts';

// What our writers do not make: other headers, compressions and wrappers.

const small = () => toSharp(noise(2, 1));

export const bmpSeeds = async () => [
  bmp.withFileHeader([bytes(le32(12), le16(2, 1, 1, 1), hex('030201 060504')), hex('80000000')]),
  bytes(bmp.dib({ bits: 2, height: -1, table: bmp.greys(4), pixels: hex('d8000000') })),
  bmp.file({
    width: 1,
    bits: 32,
    compression: 6,
    table: le32(0xffc00000, 0x3ff000, 0xffc, 3),
    pixels: le32(0x01020304),
  }),
  bmp.file({
    width: 5,
    height: 3,
    bits: 8,
    compression: 1,
    used: 8,
    table: bmp.greys(8),
    pixels: hex('0201 0003 020304 00 0000 0105 0002 0201 0106 0001'),
  }),
  bmp.file({
    width: 5,
    height: 2,
    bits: 4,
    compression: 2,
    used: 8,
    table: bmp.greys(8),
    pixels: hex('0512 0000 0005 345670 00 0001'),
  }),
  bmp.file({ size: 64, bits: 24, compression: 4, pixels: hex('02 030201 0001') }),
  bmp.file({ bits: 0, compression: 5, pixels: await small().png().toBuffer() }),
];

export const tgaSeeds = () => [
  tga.file({
    type: 1,
    bits: 16,
    map: { first: 256, length: 2, bits: 32, entries: '03020180 060504ff' },
    pixels: '0101 0001',
    attributes: 4,
  }),
  tga.file({
    type: 9,
    bits: 8,
    descriptor: 1,
    map: { first: 5, length: 2, bits: 16, entries: '00fc 1f00' },
    pixels: '8106',
  }),
  tga.file({ type: 3, bits: 16, descriptor: 0x18, pixels: '0102 0304' }),
  tga.file({ type: 10, height: 2, bits: 32, pixels: '82 03020100 00 06050409' }),
];

export const sgiSeeds = () => [
  sgi.file({ planes: 5 }, hex('0102 0304 0506 0708 090a')),
  sgi.file({ size: 2, white: 1023 }, be16(1023, 341)),
  sgi.file(
    { rle: 1, size: 2, width: 3, height: 2 },
    be32(528, 528, 10, 10),
    be16(2, 0x1234, 0x81, 0xfedc, 0),
  ),
];

export function iffSeeds() {
  const extra = [
    iff.chunk('FVER', be16(1, 1)),
    iff.chunk('AUTH', 'Ann\0'),
    iff.chunk('DATE', 'Mon Oct  2 08:55:29 2017'),
  ];
  return [
    iff.file(
      { height: 2, flags: 7, extra },
      iff.tile([0, 1, 0, 1], '33332211'),
      iff.chunk('ZBUF', zeros(8)),
      iff.tile([0, 0, 0, 0], 'ff060504'),
    ),
    iff.file({ width: 3, deep: 1 }, iff.tile([0, 0, 2, 0], '8205 8203 8201 8206 8204 8202')),
  ];
}

export const macPaintSeeds = () => [
  macBinary('PNTG', bytes(be32(2), zeros(508), Array(720).fill(hex('b900')))),
  bytes(zeros(512), Array(405).fill(hex('8100'))),
];

export const qtifSeeds = async () => [
  qtif.file({ depth: 32 }, hex('04010203 00010203')),
  qtif.file({ depth: 16 }, hex('7c00 001f')),
  qtif.file(
    {
      depth: 4,
      table: colourTable([
        [1, 4, 5, 6],
        [0, 1, 2, 3],
      ]),
    },
    hex('0100'),
  ),
  qtif.file({ compressor: 'WRLE', width: 1, height: 2 }, hex('03020100 06050400')),
  qtif.file(
    { compressor: 'rle ', width: 3, height: 2 },
    bytes(zeros(6), Array(2).fill(hex('01 fe010203 01040506 ff'))),
  ),
  qtif.file({ compressor: 'rle ', depth: 40 }, hex('00000015 0008 0000 0000 0001 0000  01 0100f00000 ff')),
  qtif.file({ compressor: 'jpeg' }, await small().jpeg().toBuffer()),
  qtif.file({ compressor: 'tga ' }, tga.file({ type: 3, bits: 8, pixels: '0102' })),
  macBinary('qtif', bytes(qtif.atom('iicc', bytes('profile')), qtif.atoms({ depth: 8 }, hex('0523')))),
];

export async function fpxSeeds() {
  const jpeg = await toSharp(waves(64, 64)).jpeg().toBuffer();
  const frame = jpeg.indexOf(hex('ffc0'));
  const streams = {
    '\x05Image Info': fpx.propertySet([
      [0x24000001, fpx.text('DC260')],
      [0x25000001, fpx.real(1 / 180)],
    ]),
    'ICC Profile 0001': bytes(zeros(28), 'profile'),
  };
  return [
    fpx.flashPix({
      width: 70,
      height: 10,
      colours: [0x10000],
      tiles: [
        [0, 0, zeros(4096)],
        [1, 0x40],
      ],
    }),
    fpx.flashPix({ colours: [0x37ffe, ...fpx.RGB], tiles: [[1, 0x331a0033]], streams }),
    fpx.flashPix({
      colours: [0x20000, 0x20001, 0x20002],
      tiles: [[2, 0x01012200, bytes(hex('ffd8'), jpeg.subarray(frame))]],
      tables: [bytes(jpeg.subarray(0, frame), hex('ffd9'))],
    }),
  ];
}

import exifr from 'exifr';
import { expect, it } from 'vitest';
import { iff } from '../../src/codecs/iff/index.ts';
import { be16, zeros } from '../support/bytes.ts';
import { expectRefused, samplesOf } from '../support/decoding.ts';
import { readPage } from '../support/readers.ts';
import { chunk, file, tile } from './builders/iff.ts';

it('places tiles from the bottom up, and steps over depth maps', async () => {
  const depth = chunk('ZBUF', be16(0, 0, 0, 1), zeros(8));
  const image = file(
    { height: 2, flags: 5 },
    tile([0, 1, 0, 1], '030201'),
    depth,
    tile([0, 0, 0, 0], '060504'),
  );
  expect(await samplesOf(iff, image)).toEqual([1, 2, 3, 4, 5, 6]);
});

it('reads a compressed tile as planes, alpha first', async () => {
  const image = file({ width: 3, flags: 3 }, tile([0, 0, 2, 0], '8204 8203 8202 02010509'));
  expect(await samplesOf(iff, image)).toEqual([1, 2, 3, 4, 5, 2, 3, 4, 9, 2, 3, 4]);
});

it('reads 16 bits: whole samples when plain, and high bytes first when compressed', async () => {
  const expected = [0x0102, 0x0304, 0x0506];
  expect(await samplesOf(iff, file({ deep: 1 }, tile([0, 0, 0, 0], '0506 0304 0102')))).toEqual(expected);
  const packed = file({ width: 3, deep: 1 }, tile([0, 0, 2, 0], '8205 8203 8201 8206 8204 8202'));
  expect(await samplesOf(iff, packed)).toEqual([...expected, ...expected, ...expected]);
});

it("divides the colours of Maya's own renders by alpha, and gives their author and date", async () => {
  const pixel = tile([0, 0, 0, 0], '33332211');
  expect(await samplesOf(iff, file({ flags: 3 }, pixel))).toEqual([17, 34, 51, 51]);
  const extra = [
    chunk('FVER', be16(1, 1)),
    chunk('AUTH', 'Ann\0\0'),
    chunk('DATE', 'Mon Oct  2 08:55:29 2017'),
  ];
  const { raster, image } = await readPage(iff, file({ flags: 3, extra }, pixel));
  expect([...raster.data]).toEqual([85, 170, 255, 51]);
  const tags = await exifr.parse(image.metadata().exif, { reviveValues: false });
  expect(tags).toEqual({ Artist: 'Ann', ModifyDate: '2017:10:02 08:55:29' });
});

it('reads a last tile whose declared padding is missing, but not one that lacks a sample', async () => {
  const padded = file({}, tile([0, 0, 0, 0], '030201 00'));
  expect(await samplesOf(iff, padded.subarray(0, -1))).toEqual([1, 2, 3]);
  await expectRefused(iff, padded.subarray(0, -2), 'damaged_image', /cut short/);
});

const first = tile([0, 0, 0, 0], '030201');

it.each([
  [file({ width: 2 }, first), 'damaged_image', /do not cover/],
  [file({ width: 2 }, first, first), 'damaged_image', /do not cover/],
  [file({}, tile([0, 0, 1, 0], '030201 030201')), 'damaged_image', /outside the picture/],
  [
    file({ width: 16000, height: 16000 }, tile([0, 0, 15999, 15999], 'ff00')),
    'damaged_image',
    /too little data/,
  ],
  [file({ flags: 4 }), 'unsupported_content', /depth map/],
])('refuses a bad file (%#)', (image, code, message) => expectRefused(iff, image, code, message));

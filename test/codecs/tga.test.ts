import exifr from 'exifr';
import { describe, expect, it } from 'vitest';
import { tga } from '../../src/codecs/tga/index.ts';
import { expectRefused, samplesOf } from '../support/decoding.ts';
import { readPage } from '../support/readers.ts';
import { file } from './builders/tga.ts';

it.each([
  ['bottom left', 0x00, [3, 4, 1, 2]],
  ['bottom right', 0x10, [4, 3, 2, 1]],
  ['top left', 0x20, [1, 2, 3, 4]],
  ['top right', 0x30, [2, 1, 4, 3]],
])('starts at the %s', async (_, descriptor, expected) => {
  expect(await samplesOf(tga, file({ type: 3, height: 2, bits: 8, descriptor, pixels: '01020304' }))).toEqual(
    expected,
  );
});

it('lets a run go on into the next row', async () => {
  const image = file({ type: 10, height: 2, bits: 24, descriptor: 0x20, pixels: '82 030201 00 060504' });
  expect(await samplesOf(tga, image)).toEqual([1, 2, 3, 1, 2, 3, 1, 2, 3, 4, 5, 6]);
});

describe('colour maps', () => {
  it.each([
    [15, '007c 1f00', [0, 0, 255, 255, 0, 0]],
    [24, '030201 060504', [4, 5, 6, 1, 2, 3]],
    [32, '03020180 060504ff', [4, 5, 6, 255, 1, 2, 3, 128]],
  ])('reads %i-bit entries from a first index', async (bits, entries, expected) => {
    const image = file({ type: 1, bits: 8, map: { first: 5, length: 2, bits, entries }, pixels: '0605' });
    expect(await samplesOf(tga, image)).toEqual(expected);
  });

  it('reads 16-bit indices', async () => {
    const map = { first: 256, length: 2, bits: 24, entries: '030201 060504' };
    expect(await samplesOf(tga, file({ type: 1, bits: 16, map, pixels: '0101 0001' }))).toEqual([
      4, 5, 6, 1, 2, 3,
    ]);
  });

  it('steps over a map that the pixels do not use', async () => {
    const map = { first: 0, length: 1, bits: 24, entries: 'ffffff' };
    expect(await samplesOf(tga, file({ width: 1, bits: 24, map, pixels: '030201' }))).toEqual([1, 2, 3]);
  });
});

describe('attribute bits', () => {
  const pixel = { width: 1, bits: 32, descriptor: 8 };
  it.each([
    ['declared', { ...pixel, pixels: '03020180' }, [1, 2, 3, 128]],
    ['in use but not declared', { ...pixel, descriptor: 0, pixels: '03020180' }, [1, 2, 3, 128]],
    ['declared but all zero', { ...pixel, pixels: '03020100' }, [1, 2, 3]],
    [
      'in use only in a later run',
      { ...pixel, type: 10, width: 3, pixels: '81 01010100 00 02020209' },
      [1, 1, 1, 0, 1, 1, 1, 0, 2, 2, 2, 9],
    ],
    ['all zero, and called alpha', { ...pixel, pixels: '03020100', attributes: 3 }, [1, 2, 3, 0]],
    ['called undefined', { ...pixel, pixels: '03020180', attributes: 2 }, [1, 2, 3]],
    ['called premultiplied', { ...pixel, pixels: '33221133', attributes: 4 }, [85, 170, 255, 51]],
    ['of a 16-bit pixel', { bits: 16, descriptor: 1, pixels: '00fc 1f00' }, [255, 0, 0, 255, 0, 0, 255, 0]],
    ['of a 16-bit pixel, not declared', { bits: 16, pixels: '00fc 1f00' }, [255, 0, 0, 0, 0, 255]],
    ['of a grey pixel', { type: 3, bits: 16, descriptor: 8, pixels: '0102 0304' }, [1, 2, 3, 4]],
  ])('%s', async (_, fields, expected) => expect(await samplesOf(tga, file(fields))).toEqual(expected));
});

it("gives the extension area's text as EXIF", async () => {
  const { image } = await readPage(tga, file({ width: 1, bits: 24, pixels: '000000', attributes: 0 }));
  expect(await exifr.parse(image.metadata().exif, { reviveValues: false })).toEqual({
    Artist: 'Ann',
    ImageDescription: 'One two',
    ModifyDate: '2005:01:31 23:59:07',
    Software: 'Paint',
  });
});

it.each([
  [{ type: 11, pixels: '82 07' }, /run of pixels is too long/],
  [{ type: 11, pixels: '01 07' }, /cut short/],
  [{ type: 11, width: 16000, height: 16000, pixels: 'ff 07' }, /too little data/],
  [{ type: 3, pixels: '07' }, /too little data/],
])('refuses %o', (fields, message) =>
  expectRefused(tga, file({ bits: 8, ...fields }), 'damaged_image', message),
);

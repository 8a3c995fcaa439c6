import { expect, it } from 'vitest';
import { sgi } from '../../src/codecs/sgi/index.ts';
import { be16, be32, hex } from '../support/bytes.ts';
import { expectRefused, samplesOf } from '../support/decoding.ts';
import { file } from './builders/sgi.ts';

it('reads planes of rows from the bottom up', async () => {
  const image = file({ width: 1, height: 2, planes: 3 }, hex('0104 0205 0306'));
  expect(await samplesOf(sgi, image)).toEqual([4, 5, 6, 1, 2, 3]);
});

it('takes two planes as grey and alpha, and leaves out any after the fourth', async () => {
  expect(await samplesOf(sgi, file({ planes: 2 }, hex('0103 0204')))).toEqual([1, 2, 3, 4]);
  expect(await samplesOf(sgi, file({ width: 1, planes: 5 }, hex('0102030405')))).toEqual([1, 2, 3, 4]);
});

it('ignores the sizes of dimensions that the file does not have', async () => {
  expect(await samplesOf(sgi, file({ dimensions: 1, height: 0, planes: 9 }, 1, 2))).toEqual([1, 2]);
});

it('reads 16-bit runs, in rows that share their bytes', async () => {
  const runs = be16(0x02, 0x1234, 0x81, 0xfedc, 0);
  const image = file({ rle: 1, size: 2, width: 3, height: 2 }, be32(528, 528, 10, 10), runs);
  expect(await samplesOf(sgi, image)).toEqual([0x1234, 0x1234, 0xfedc, 0x1234, 0x1234, 0xfedc]);
});

it.each([
  [1023, [1023, 341], [65535, 21845]],
  [1023, [1024, 341], [1024, 341]],
  [255, [255, 1], [255, 1]],
  [1000, [1000, 200], [65535, 13107]],
  [40000, [40000, 200], [40000, 200]],
])('with white at %i, reads 16-bit %o as %o', async (white, stored, expected) => {
  expect(await samplesOf(sgi, file({ size: 2, white }, be16(...stored)))).toEqual(expected);
});

it.each([
  [1, [255, 0]],
  [15, [17, 0]],
  [40, [1, 0]],
])('with white at %i, reads 8-bit 1 and 0 as %o', async (white, expected) => {
  expect(await samplesOf(sgi, file({ white }, 1, 0))).toEqual(expected);
});

it.each([
  [file({ rle: 1 }, be32(520, 3), hex('030700')), 'damaged_image', /too long/],
  [file({ rle: 1 }, be32(520, 3), hex('010700')), 'damaged_image', /cut short/],
  [file({ rle: 1 }, be32(9999, 3), hex('020700')), 'damaged_image', /offset points outside/],
  [file({ rle: 1, width: 60000 }, be32(520, 3), hex('7f0700')), 'damaged_image', /too little data/],
  [file({ width: 16000, height: 16000 }, 1), 'damaged_image', /too little data/],
  [file({ content: 3 }, 1, 2), 'unsupported_content', /a colour map and no picture/],
])('refuses a bad file (%#)', (image, code, message) => expectRefused(sgi, image, code, message));

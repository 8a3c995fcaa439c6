import { expect, it } from 'vitest';
import { qtif } from '../../src/codecs/qtif/index.ts';
import { be16, be32, bytes, hex, macBinary } from '../support/bytes.ts';
import { expectRefused, samplesOf } from '../support/decoding.ts';
import { decoded, maxDifference, toSharp, waves } from '../support/images.ts';
import { colourTable } from '../support/quicktime.ts';
import { expectCutsRefused, readPage } from '../support/readers.ts';
import { atom, atoms, file } from './builders/qtif.ts';

it.each([
  ['jpeg', 'jpeg'],
  ['png ', 'png'],
  ['tiff', 'tiff'],
  ['gif ', 'gif'],
])('opens a whole %s file', async (compressor, format) => {
  const data = await toSharp(waves(20, 10)).toFormat(format).toBuffer();
  const fields = { compressor, width: 20, height: 10 };
  const difference = maxDifference(await samplesOf(qtif, file(fields, data)), (await decoded(data)).data);
  expect(difference).toBeLessThanOrEqual(format === 'jpeg' ? 3 : 0);
  await expectRefused(
    qtif,
    file({ ...fields, width: 2 }, data),
    'damaged_image',
    /20 by 10 pixels, not 2 by 10/,
  );
});

it.each([
  ['24 bits in padded rows', { width: 1, height: 2 }, '01020300 04050600', [1, 2, 3, 4, 5, 6]],
  ['32 bits, alpha first', { width: 1, depth: 32 }, '04010203', [1, 2, 3, 4]],
  ['32 bits with the alpha unused', { width: 1, depth: 32 }, '00010203', [1, 2, 3, 255]],
  ['16 bits', { depth: 16 }, '7c00 001f', [255, 0, 0, 0, 0, 255]],
  ['8 bits of grey, white first', { depth: 40 }, '00f0', [255, 15]],
  ['1 bit', { depth: 1 }, '8000', [0, 255]],
  [
    '4 bits with a table',
    {
      depth: 4,
      table: colourTable([
        [1, 4, 5, 6],
        [0, 1, 2, 3],
      ]),
    },
    '0100',
    [1, 2, 3, 4, 5, 6],
  ],
  [
    "8 bits in the Macintosh's colours",
    { width: 4, depth: 8 },
    '0523d7ff',
    [255, 255, 0, 255, 0, 0, 238, 0, 0, 0, 0, 0],
  ],
  ["BMP's rows", { compressor: 'WRLE', width: 1, height: 2 }, '03020100 06050400', [4, 5, 6, 1, 2, 3]],
  [
    "Animation's runs",
    { compressor: 'rle ', width: 3 },
    '00000011 0000  01 fe010203 01040506 ff 00',
    [1, 2, 3, 1, 2, 3, 4, 5, 6],
  ],
  [
    "Animation's runs of four indices",
    { compressor: 'rle ', depth: 40 },
    '00000015 0008 0000 0000 0001 0000  01 0100f00000 ff',
    [255, 15],
  ],
])('reads %s', async (_, fields, data, expected) =>
  expect(await samplesOf(qtif, file(fields, hex(data)))).toEqual(expected),
);

it('takes atoms in any order, inside MacBinary, with the profile and the resolution', async () => {
  const fork = bytes(atom('iicc', bytes('profile')), atoms({}, hex('010203040506')).reverse());
  const { image, header, raster } = await readPage(qtif, macBinary('qtif', fork));
  expect([[...raster.data], header.density]).toEqual([[1, 2, 3, 4, 5, 6], { x: 144, y: 72 }]);
  expect(image.metadata().icc.toString()).toBe('profile');
});

it.each([
  [file({ compressor: 'cvid' }, be32(0)), 'unsupported_content', /"cvid" compression/],
  [
    file({ compressor: 'rle ' }, bytes(be32(0), be16(0), hex('02 01010203 ff'))),
    'damaged_image',
    /earlier frame/,
  ],
  [file({ width: 16000, height: 16000 }, be32(0)), 'damaged_image', /too little data/],
  [atoms({}, be32(0))[0], 'damaged_image', /no image data/],
])('refuses a bad file (%#)', (image, code, message) => expectRefused(qtif, image, code, message));

it('refuses a cut file', async () => {
  const image = file(
    { compressor: 'rle ', width: 3, height: 9 },
    bytes(be32(0), be16(0), Array(9).fill(hex('01 fe010203 01040506 ff'))),
  );
  await expectCutsRefused(qtif, image);
});

import { expect, it } from 'vitest';
import { macpaint } from '../../src/codecs/macpaint.ts';
import { be32, bytes, hex, macBinary, zeros } from '../support/bytes.ts';
import { expectRefused } from '../support/decoding.ts';
import { readPage } from '../support/readers.ts';

const WHITE_ROW = hex('b900');
const page = (...runs) => bytes(be32(2), zeros(508), runs);

/** Black at the first and the third pixel. */
const marked = page(hex('00a0 ba00'), Array(719).fill(WHITE_ROW));

async function blackPixels(file) {
  const { raster } = await readPage(macpaint, file);
  expect(raster).toMatchObject({ width: 576, height: 720 });
  return [...raster.data.keys()].filter((i) => raster.data[i] === 0);
}

it('reads set bits as black, with or without a MacBinary wrapper', async () => {
  expect(await blackPixels(marked)).toEqual([0, 2]);
  expect(await blackPixels(macBinary('PNTG', marked))).toEqual([0, 2]);
});

it('reads a page that was packed as a whole', async () => {
  expect(await blackPixels(page(Array(404).fill(hex('8100')), hex('8200 0001')))).toEqual([576 * 720 - 1]);
});

it('refuses a page that stops early', () =>
  expectRefused(macpaint, marked.subarray(0, 900), 'damaged_image', /cut short/));

it.each([
  [
    'white first',
    [
      [255, 255, 255, 255],
      [0, 0, 0, 255],
    ],
    '0040 ba00',
  ],
  [
    'two dark colours',
    [
      [0, 0, 40, 255],
      [120, 90, 0, 255],
    ],
    '0080 ba00',
  ],
  [
    'two shades of one light colour',
    [
      [250, 250, 250, 255],
      [240, 240, 240, 255],
    ],
    'b900',
  ],
])('writes a palette of %s', async (_, palette, firstRow) => {
  const raster = { width: 2, height: 1, channels: 1, data: Uint8Array.of(0, 1), palette };
  const expected = bytes(zeros(512), hex(firstRow), Array(719).fill(WHITE_ROW));
  expect(await macpaint.writer.encode(raster, { layout: 'index1' })).toEqual(expected);
});

import { describe, expect, it } from 'vitest';
import { bmp } from '../../src/codecs/bmp/index.ts';
import { bytes, hex, le16, le32, zeros } from '../support/bytes.ts';
import { expectRefused, samplesOf } from '../support/decoding.ts';
import { noise, toSharp } from '../support/images.ts';
import { readPage } from '../support/readers.ts';
import { dib, file, greys, withFileHeader } from './builders/bmp.ts';

describe('headers', () => {
  it.each([16, 40, 52, 56, 64, 108, 124])(
    'reads one of %i bytes, with padded rows from the bottom up',
    async (size) => {
      const image = file({ size, width: 1, height: 2, bits: 24, pixels: hex('030201 00 060504 00') });
      expect(await samplesOf(bmp, image)).toEqual([4, 5, 6, 1, 2, 3]);
    },
  );

  it("reads OS/2's first header, whose table has three bytes an entry", async () => {
    const head = bytes(le32(12), le16(2, 1, 1, 1), hex('030201 060504'));
    expect(await samplesOf(bmp, withFileHeader([head, hex('80000000')]))).toEqual([4, 5, 6, 1, 2, 3]);
  });

  it('reads rows from the top down when the height is negative', async () => {
    const image = file({ width: 1, height: -2, bits: 24, pixels: hex('030201 00 060504') });
    expect(await samplesOf(bmp, image)).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it('finds the pixels by the offset, or after the table where there is none', async () => {
    const parts = dib({ bits: 8, used: 3, table: greys(3), pixels: hex('02010000') });
    const noOffset = withFileHeader(parts).fill(0, 10, 14);
    for (const image of [withFileHeader(parts, 9), bytes(parts), noOffset]) {
      expect(await samplesOf(bmp, image)).toEqual([20, 10]);
    }
  });

  it('gives the resolution, the palette, the indices and an embedded profile', async () => {
    const extra = [zeros(16), 'DEBM', zeros(52), le32(124 + 8 + 4, 7)];
    const image = file({
      size: 124,
      bits: 8,
      used: 2,
      extra,
      table: greys(2),
      pixels: [1, 0, 0, 0, 'profile'],
    });
    const { header, image: opened } = await readPage(bmp, image);
    expect(header).toMatchObject({ density: { x: 300, y: 72 }, colourModel: 'palette', bitsPerPixel: 8 });
    expect(opened.metadata().icc.toString()).toBe('profile');
    expect(opened.palette()[1]).toEqual([10, 10, 10, 255]);
    expect([...(await opened.decode({ indices: true })).data]).toEqual([1, 0]);
  });
});

describe('pixels', () => {
  it.each([
    [1, 'a0', [10, 0, 10]],
    [2, 'd8', [30, 10, 20]],
    [4, 'f120', [150, 10, 20]],
  ])('unpacks %i-bit indices from the high bits', async (bits, row, expected) => {
    const image = file({ width: 3, bits, table: greys(2 ** bits), pixels: hex(row.padEnd(8, '0')) });
    expect(await samplesOf(bmp, image)).toEqual(expected);
  });

  it.each([
    ['5-5-5 by default', { bits: 16, pixels: le16(0x7c00, 0x0210) }, [255, 0, 0, 0, 132, 132]],
    [
      '5-6-5',
      { bits: 16, compression: 3, table: le32(0xf800, 0x7e0, 0x1f), pixels: le16(0x07e0, 0x8400) },
      [0, 255, 0, 132, 130, 0],
    ],
    [
      '4-4-4-4',
      {
        size: 56,
        width: 1,
        bits: 16,
        compression: 3,
        extra: le32(0xf00, 0xf0, 0xf, 0xf000),
        pixels: le32(0x4123),
      },
      [17, 34, 51, 68],
    ],
    [
      'alpha fields after a short header',
      {
        width: 1,
        bits: 32,
        compression: 6,
        table: le32(0xff000000, 0xff0000, 0xff00, 0xff),
        pixels: le32(0x01020304),
      },
      [1, 2, 3, 4],
    ],
    [
      '10-bit fields, as 16-bit samples',
      {
        width: 1,
        bits: 32,
        compression: 3,
        table: le32(0xffc00000, 0x3ff000, 0xffc),
        pixels: le32(0xffc01000 + 0x800),
      },
      [65535, 64, 32800],
    ],
    [
      'a fourth byte in use, as alpha',
      { bits: 32, pixels: hex('03020100 06050480') },
      [1, 2, 3, 0, 4, 5, 6, 128],
    ],
    [
      'a fourth byte left at zero, as opaque',
      { bits: 32, pixels: hex('03020100 06050400') },
      [1, 2, 3, 4, 5, 6],
    ],
  ])('reads %s', async (_, fields, expected) => expect(await samplesOf(bmp, file(fields))).toEqual(expected));

  it('reads an embedded PNG, if it has the size in the header', async () => {
    const source = noise(3, 2);
    const fields = {
      width: 3,
      height: 2,
      bits: 0,
      compression: 5,
      pixels: await toSharp(source).png().toBuffer(),
    };
    expect(await samplesOf(bmp, file(fields))).toEqual([...source.data]);
    await expectRefused(bmp, file({ ...fields, width: 1 }), 'damaged_image', /is 3 by 2 pixels, not 1 by 2/);
  });
});

describe('run-length coding', () => {
  const rle = (bits, runs, size = {}) =>
    file({
      width: 5,
      height: 3,
      bits,
      compression: bits === 8 ? 1 : 2,
      used: 8,
      table: greys(8),
      pixels: hex(runs),
      ...size,
    });

  it('follows runs, padded literals, deltas and an early end', async () => {
    const samples = await samplesOf(bmp, rle(8, '0201 0003 020304 00 0000  0105 0002 0201 0106 0001'));
    expect(samples).toEqual([0, 0, 0, 60, 0, 50, 0, 0, 0, 0, 10, 10, 20, 30, 40]);
  });

  it('alternates the two halves of a byte at 4 bits', async () => {
    const samples = await samplesOf(bmp, rle(4, '0512 0000 0005 345670 00 0001', { height: 2 }));
    expect(samples).toEqual([30, 40, 50, 60, 70, 10, 20, 10, 20, 10]);
  });

  it("reads OS/2's 24-bit runs", async () => {
    const image = file({ size: 64, bits: 24, compression: 4, pixels: hex('02 030201 0001') });
    expect(await samplesOf(bmp, image)).toEqual([1, 2, 3, 1, 2, 3]);
  });

  it.each([
    ['0901 0001', {}, /passes the end of its row/],
    ['0501 0000', {}, /cut short/],
    ['0002 0009 0001', {}, /skip leads outside/],
    ['0001', { width: 16000, height: 16000 }, /too little data/],
  ])('refuses %s', (runs, size, message) => expectRefused(bmp, rle(8, runs, size), 'damaged_image', message));
});

it.each([
  [{ bits: 24, width: 16000, height: 16000 }, 'damaged_image', /too little data/],
  [{ bits: 24, width: -2 }, 'damaged_image', /size is -2 by 1/],
  [{ bits: 7 }, 'damaged_image', /7 bits a pixel/],
  [{ bits: 1, compression: 3, size: 64 }, 'unsupported_content', /Huffman/],
  [{ bits: 32, compression: 11 }, 'unsupported_content', /method 11/],
])('refuses %o', (fields, code, message) =>
  expectRefused(bmp, file({ pixels: zeros(8), ...fields }), code, message),
);

it('writes 5-6-5 with its masks', async () => {
  const raster = { width: 1, height: 1, channels: 3, data: Uint8Array.of(255, 4, 8) };
  const written = await bmp.writer.encode(raster, { layout: 'rgb565' });
  expect(written.subarray(28, 34)).toEqual(bytes(le16(16), le32(3)));
  expect(written.subarray(54, 70)).toEqual(le32(0xf800, 0x7e0, 0x1f, 0));
  expect(written.subarray(written.readUInt32LE(10))).toEqual(le16(0xf821, 0));
});

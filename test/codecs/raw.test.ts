import { describe, expect, it } from 'vitest';
import { raw } from '../../src/codecs/raw/index.ts';
import { openRaw } from '../../src/codecs/raw/read.ts';
import { greyRamp } from '../../src/operations/grey-ramp.ts';
import { parseRawFormat } from '../../src/options/raw-format.ts';

// The odd offset makes sure that nothing relies on the alignment of the upload.
const open = (format, hex) =>
  openRaw(Buffer.from(`00${hex.replaceAll(' ', '')}`, 'hex').subarray(1), parseRawFormat(format));

describe('raw input', () => {
  it.each([
    ['2x1', '010203 040506', 3, [1, 2, 3, 4, 5, 6]],
    ['1x1,bgra', '01020304', 4, [3, 2, 1, 4]],
    ['1x1,xrgb', '01020304', 3, [2, 3, 4]],
    ['1x1,uint16', '0102 0304', 2, [0x201, 0x403]],
    ['1x1,bgr,uint16,be', '0102 0304 0506', 3, [0x506, 0x304, 0x102]],
    ['2x1,grey,float', '0000803f 00002040', 1, [1, 2.5]],
    ['1x1,grey,float,be', '3f000000', 1, [0.5]],
    ['3x2,grey1', 'a0 40', 1, [255, 0, 255, 0, 255, 0]],
    ['1x2,grey,pitch=3,bottom-up', '01ffff 02ffff', 1, [2, 1]],
    ['1x2,grey,pitch=3,offset=1', 'ee 01ffff 02', 1, [1, 2]],
    ['2x1,rgb565', '00f8 1f04', 3, [255, 0, 0, 0, 130, 255]],
    ['1x1,masks=f00:f0:f:f000,be', '1234', 4, [34, 51, 68, 17]],
  ])('reads %s', async (format, hex, channels, expected) => {
    const image = open(format, hex);
    const raster = await image.decode();
    expect([image.header.channels, raster.channels, [...raster.data]]).toEqual([
      channels,
      channels,
      expected,
    ]);
  });

  it.each([
    ['2x2,rgb', 11, /cut short.*take 12 bytes, but there are 11/],
    ['2x2,rgb', 16, /does not describe all.*take 12 bytes, but there are 16/],
    ['2x2', 7, /needs the channels/],
    ['2x2,rgb,pitch=5', 10, /pitch must be at least a row, 6 bytes/],
    ['99999999x99999999,rgb', 3, /cut short/],
  ])('refuses %s for %i bytes', (format, length, message) => {
    expect(() => open(format, '00'.repeat(length))).toThrow(message);
  });
});

describe('raw output', () => {
  it.each([
    ['rgb8', { width: 1, channels: 3, data: Uint8Array.of(1, 2, 3) }, '010203'],
    ['rgb16', { width: 1, channels: 3, data: Uint16Array.of(1, 2, 0x304) }, '010002000403'],
    ['rgb565', { width: 1, channels: 3, data: Uint8Array.of(255, 0, 8) }, '01f8'],
    ['rgb555', { width: 1, channels: 3, data: Uint8Array.of(255, 0, 8) }, '017c'],
    ['index4', { width: 3, channels: 1, data: Uint8Array.of(1, 2, 15), palette: greyRamp(4) }, '12f0'],
    ['index1', { width: 2, channels: 1, data: Uint8Array.of(0, 1), palette: greyRamp(1).toReversed() }, '80'],
  ])('writes %s', async (layout, raster, hex) => {
    expect(Buffer.from(await raw.writer.encode({ height: 1, ...raster }, { layout })).toString('hex')).toBe(
      hex,
    );
  });
});

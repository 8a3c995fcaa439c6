import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TruesizeError } from '../../src/base/errors.ts';
import { parseRawFormat } from '../../src/options/raw-format.ts';

const samples = (order, sampleBits) => ({ pixel: { order, sampleBits } });
const fields = (pixelBits, ...masks) => ({ pixel: { pixelBits, masks } });

describe('the raw parameter', () => {
  it.each([
    ['640x480', { ...samples(undefined, 8), byteOrder: 'little', rows: 'top-down', offset: 0 }],
    ['640x480,rgb,uint16', samples('rgb', 16)],
    [' UINT16 ; RGB ; 640×480 ', samples('rgb', 16)],
    ['640,480,3', samples('rgb', 8)],
    ['640,480,3,16', samples('rgb', 16)],
    ['640x480x4:float', samples('rgba', 32)],
    ['640x480,gray', samples('y', 8)],
    ['640x480,grey-alpha,16-bit', samples('ya', 16)],
    ['640x480,grey1', samples('y', 1)],
    ['640x480,rgb24', samples('rgb', 8)],
    ['640x480,bgra32', samples('bgra', 8)],
    ['640x480,rgba16', samples('rgba', 16)],
    ['640x480,rgba,32,float', samples('rgba', 32)],
    ['640x480,32', samples('rgba', 8)],
    ['640x480,rgb48be', { ...samples('rgb', 16), byteOrder: 'big' }],
    ['640x480,u16,big-endian,bottom_up', { byteOrder: 'big', rows: 'bottom-up' }],
    ['640x480,bgr,pitch=2000,offset:54', { pitch: 2000, offset: 54 }],
    ['{"width":640,"height":480,"channels":3,"depth":"ushort"}', samples('rgb', 16)],
    ['640x480,rgb565', fields(16, 0xf800, 0x7e0, 0x1f)],
    ['640x480,565', fields(16, 0xf800, 0x7e0, 0x1f)],
    ['640x480,bgr555le', fields(16, 0x1f, 0x3e0, 0x7c00)],
    ['640x480,masks=f800:7e0:1f,be', { ...fields(16, 0xf800, 0x7e0, 0x1f), byteOrder: 'big' }],
    ['640x480,masks=0xff0000,0xff00,0xff,0xff000000', fields(32, 0xff0000, 0xff00, 0xff, 0xff000000)],
    ['640x480,32,masks=ff0000/ff00/ff', fields(32, 0xff0000, 0xff00, 0xff)],
  ])('reads %s', (text, expected) => {
    expect(parseRawFormat(text)).toMatchObject({ width: 640, height: 480, ...expected });
  });

  it.each([
    ['rgb', /needs a width and a height/],
    ['0x5', /needs a width and a height/],
    ['4x4,yuv420p', /does not know "yuv420p".*raw=640x480,rgb,uint16/],
    ['4x4x5', /1 to 4 channels, not 5/],
    ['4x4,rgb,rgba', /contradicts itself at "rgba"/],
    ['4x4,rgb,12', /cannot have 12 bits/],
    ['4x4,masks=f0f:f0:f000', /one run of bits/],
    ['4x4,masks=ff:f0:f00', /do not overlap/],
    ['4x4,16,masks=ff0000:ff00:ff', /hold its masks/],
  ])('refuses %s', (text, message) => {
    expect(() => parseRawFormat(text)).toThrow(message);
  });

  it('gives a format or its own error for any text', () => {
    const word = fc.oneof(
      fc.string(),
      fc.nat().map(String),
      fc.constantFrom('4x4', 'rgb', 'masks', 'ff', 'pitch', 'be'),
    );
    fc.assert(
      fc.property(fc.array(word), (words) => {
        try {
          expect(parseRawFormat(words.join(',')).width).toBeGreaterThan(0);
        } catch (error) {
          expect(error).toBeInstanceOf(TruesizeError);
        }
      }),
      { numRuns: 500 },
    );
  });
});

import exifr from 'exifr';
import { describe, expect, it } from 'vitest';
import { fpx } from '../../src/codecs/fpx/index.ts';
import { maxDifference, noise, painted, pixelAt, psnr, toSharp, waves } from '../support/images.ts';
import { expectCutsRefused, failureOf, readPage } from '../support/readers.ts';
import { compoundFile, flashPix, NONE, propertySet, RGB, real, text } from './builders/fpx.ts';

const flat = (colours, subtype, streams = {}) => flashPix({ colours, tiles: [[1, subtype]], streams });

describe('FlashPix', () => {
  const tile = noise(64, 64);
  const mixed = flashPix({
    width: 70,
    height: 10,
    tiles: [
      [0, 0, tile.data],
      [1, 0x030201],
    ],
  });

  it('joins raw and single-colour tiles, and trims their overhang', async () => {
    const { raster } = await readPage(fpx, mixed);
    const expected = painted(
      70,
      10,
      3,
      'uint8',
      (x, y, c) => (x < 64 ? pixelAt(tile, x, y)[c] : c + 1) / 255,
    );
    expect(maxDifference(raster.data, expected.data)).toBe(0);
  });

  it('decodes JPEG tiles whose tables are shared', async () => {
    const picture = waves(64, 64);
    const jpeg = await toSharp(picture).jpeg({ quality: 95 }).toBuffer();
    const frame = jpeg.indexOf(Buffer.of(0xff, 0xc0));
    const tables = Buffer.concat([jpeg.subarray(0, frame), Buffer.of(0xff, 0xd9)]);
    const data = Buffer.concat([jpeg.subarray(0, 2), jpeg.subarray(frame)]);
    const { raster } = await readPage(fpx, flashPix({ tiles: [[2, 0x01012200, data]], tables: [tables] }));
    expect(psnr(raster.data, picture.data)).toBeGreaterThan(35);
  });

  it.each([
    ['grey', [0x10000], 0x40, [64]],
    ['premultiplied alpha', [...RGB, 0x37ffe], 0x33_33_1a_00, [0, 130, 255, 51]],
    ['alpha that comes first', [0x37ffe, ...RGB], 0x33_1a_00_33, [0, 130, 255, 51]],
    // Chroma is neutral at 156 and 137. Luma 110 is step 149 of Kodak's tone curve.
    ['PhotoYCC', [0x20000, 0x20001, 0x20002], 0x89_9c_6e, [187, 187, 187]],
  ])('reads %s', async (_, colours, stored, expected) => {
    expect(pixelAt((await readPage(fpx, flat(colours, stored))).raster, 9, 9)).toEqual(expected);
  });

  it("gives the camera's facts as EXIF, and its profile", async () => {
    const info = propertySet([
      [0x24000001, text('DC260')],
      [0x25000001, real(1 / 180)],
      [0x25000002, real(4.7)],
    ]);
    const streams = { '\x05Image Info': info, 'ICC Profile 0001': Buffer.from(`${' '.repeat(28)}profile`) };
    const { exif, icc } = (await readPage(fpx, flat(RGB, 0, streams))).image.metadata();
    expect(await exifr.parse(exif)).toEqual({ Model: 'DC260', ExposureTime: 1 / 180, FNumber: 4.7 });
    expect(icc.toString()).toBe('profile');
  });

  it('is not seen in another compound file', () => {
    expect(fpx.reader.recognises(compoundFile({ WordDocument: Buffer.alloc(9) }))).toBe(false);
  });

  it('refuses damage', async () => {
    await expectCutsRefused(fpx, mixed);
    for (const tiles of [[[0, 0, Buffer.alloc(99)]], [[NONE, 0]], [[2, 0, Buffer.alloc(99)]], []]) {
      expect((await failureOf(fpx, flashPix({ tiles }))).code).toBe('damaged_image');
    }
  });

  it('refuses a chain of sectors that loops', async () => {
    const file = flat(RGB, 0);
    const directory = file.readUInt32LE(48);
    file.writeUInt32LE(directory, file.length - 512 + directory * 4);
    expect((await failureOf(fpx, file)).message).toContain('loops');
  });
});

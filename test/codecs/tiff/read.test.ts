import { deflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { tiff } from '../../../src/codecs/tiff/index.ts';
import { hex } from '../../support/bytes.ts';
import { expectCutsRefused, failureOf, readPage } from '../../support/readers.ts';
import { fileOf } from '../builders/tiff.ts';

const [SIGNED, FLOAT] = [2, 3];

const predictedFloats = fileOf({ bits: 32, format: FLOAT, compression: 8, predictor: 3 }, [
  // 1.5 and -2 are 3fc00000 and c0000000: by planes 3f c0 c0 00 00 00 00 00, then differenced.
  deflateSync(hex('3f 81 00 40 00 00 00 00')),
]);

describe('TIFF samples that sharp misreads or refuses', () => {
  it.each([
    [
      'half floats',
      { width: 4, bits: 16, format: FLOAT },
      '3c00 c500 0001 7c00',
      [1, -5, 2 ** -24, Infinity],
    ],
    ['24-bit floats', { bits: 24, format: FLOAT }, '3f8000 c20000', [1.5, -8]],
    ['32-bit floats, untouched', { bits: 32, format: FLOAT }, '447a0000 be800000', [1000, -0.25]],
    ['64-bit floats', { bits: 64, format: FLOAT }, '3fe0000000000000 4008000000000000', [0.5, 3]],
    ['floats where white is zero', { bits: 16, format: FLOAT, photometric: 0 }, '3400 3c00', [0.75, 0]],
    [
      'premultiplied floats',
      { width: 1, bits: 16, format: FLOAT, samples: 2, extras: 1 },
      '3c00 3800',
      [2, 0.5],
    ],
    ['signed bytes, with zero as black', { width: 3, bits: 8, format: SIGNED }, 'f0 00 7f', [0, 0, 255]],
    ['signed 32 bits', { bits: 32, format: SIGNED }, '7fffffff 19999999', [65535, 13107]],
    ['32 bits', { bits: 32 }, 'ffffffff 33333333', [65535, 13107]],
    ['12 bits, with padded rows', { width: 1, height: 2, bits: 12 }, 'fff0 3330', [65535, 13107]],
    ['2-bit RGB', { bits: 2, samples: 3, photometric: 2 }, '1b 90', [0, 85, 170, 255, 170, 85]],
    [
      'alpha among other extra channels',
      { width: 1, bits: 8, samples: 4, extras: [0, 2, 0] },
      '01020304',
      [1, 3],
    ],
    [
      'a palette with alpha',
      { bits: 1, samples: 2, extras: 2, photometric: 3, palette: [0, 257, 0, 514, 65535, 771] },
      '70',
      [0, 0, 255, 255, 1, 2, 3, 255],
    ],
  ])('reads %s', async (_, facts, data, expected) => {
    expect([...(await readPage(tiff, fileOf(facts, [hex(data)]))).raster.data]).toEqual(expected);
  });

  it('undoes the floating-point predictor', async () => {
    const { header, raster } = await readPage(tiff, predictedFloats);
    expect([header.sampleType, ...raster.data]).toEqual(['float32', 1.5, -2]);
  });

  it('reads LogLuv as linear light', async () => {
    // Luminance 2 ** (0x4200 / 256 - 64), with equal-energy white's u' and v' in 410ths. Each byte is a literal run.
    const facts = { width: 1, bits: 16, format: SIGNED, samples: 3, compression: 34676, photometric: 32845 };
    const { raster } = await readPage(tiff, fileOf(facts, [hex('0142 0100 0156 01c2')]));
    expect([...raster.data]).toEqual(Array(3).fill(expect.closeTo(4, 0.5)));
  });

  it('reads tiles in separate planes, and leaves orientation to the caller', async () => {
    const facts = {
      bits: 8,
      samples: 3,
      photometric: 2,
      planar: 2,
      tileWidth: 16,
      tileHeight: 16,
      width: 17,
    };
    const tiles = [1, 2, 3, 4, 5, 6].map((value) => Buffer.alloc(256, value));
    const { header, raster } = await readPage(tiff, fileOf({ ...facts, orientation: 6 }, tiles));
    expect([...raster.data.subarray(45)]).toEqual([1, 3, 5, 2, 4, 6]);
    expect(header.orientation).toBe(6);
  });

  it.each([
    [{ bits: 8, compression: 34925 }, 'LZMA'],
    [{ bits: 32, format: 6 }, 'complex'],
    [{ bits: 16, photometric: 32803 }, 'photometric type 32803'],
  ])('names what it cannot read in %o', async (facts, words) => {
    const error = await failureOf(tiff, fileOf(facts, [Buffer.alloc(16)]));
    expect(error).toMatchObject({ code: 'unsupported_content', message: expect.stringContaining(words) });
  });

  it('refuses tiles that dwarf the image, and data that inflates past its strip', async () => {
    const tiled = fileOf({ bits: 32, tileWidth: 20_000, tileHeight: 20_000 }, [Buffer.alloc(8)]);
    expect((await failureOf(tiff, tiled)).code).toBe('too_costly');
    const bomb = fileOf({ bits: 32, compression: 8 }, [deflateSync(Buffer.alloc(1 << 24))]);
    expect((await failureOf(tiff, bomb)).code).toBe('damaged_image');
  });

  it('refuses a Zstandard window of a gigabyte', async () => {
    const file = fileOf({ bits: 8, compression: 50000 }, [hex('28b52ffd 00 a0 110000 0709')]);
    expect((await failureOf(tiff, file)).code).toBe('too_costly');
  });

  it('reads a Zstandard strip that is shorter than the longest frame header', async () => {
    const file = fileOf({ bits: 8, compression: 50000 }, [hex('28b52ffd 00 58 110000 0709')]);
    expect([...(await readPage(tiff, file)).raster.data]).toEqual([7, 9]);
  });

  it('refuses damage', async () => {
    await expectCutsRefused(tiff, predictedFloats);
    expect((await failureOf(tiff, fileOf({ bits: 32 }, [Buffer.alloc(7)]))).code).toBe('damaged_image');
  });
});

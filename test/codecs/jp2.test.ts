import { describe, expect, it } from 'vitest';
import { uint32s } from '../../src/bytes/big-endian.ts';
import { jp2 } from '../../src/codecs/jp2/index.ts';
import { noise, pixelAt, waves } from '../support/images.ts';
import { expectCutsRefused, expectMutationsHandled, failureOf, readPage } from '../support/readers.ts';
import { definitions, encode, palette, space, wrapped } from './builders/jp2.ts';

// Coded pixels are checked against OpenJPEG's own programs in test/interop. These tests are of the boxes.

describe('the meaning of JPEG 2000 components', () => {
  it.each([
    ['a palette with a 4-bit column', [1], [space(16), ...palette], [10, 20, 255]],
    [
      'channels in another order',
      [9, 1, 2, 3],
      [space(16), definitions([0, 1, 0], [1, 0, 3], [2, 0, 2], [3, 0, 1])],
      [3, 2, 1, 9],
    ],
    ['premultiplied alpha', [26, 51], [space(17), definitions([0, 0, 1], [1, 2, 0])], [130, 51]],
    ['a channel that is not alpha', [26, 51], [space(17), definitions([0, 0, 1], [1, 65535, 65535])], [26]],
    ['sYCC', [76, 85, 255], [space(18)], [254, 0, 0]],
    ['CMYK with no ink', [0, 0, 0, 0], [space(12)], [255, 255, 255]],
  ])('follows %s', async (_, samples, header, expected) => {
    expect(pixelAt((await readPage(jp2, await wrapped(samples, ...header))).raster, 3, 3)).toEqual(expected);
  });

  it('names a colour space that it cannot show', async () => {
    const error = await failureOf(jp2, await wrapped([1, 2, 3], space(14)));
    expect(error).toMatchObject({ code: 'unsupported_content', message: expect.stringContaining('14') });
  });
});

describe('JPEG 2000', () => {
  it('grows with quality', async () => {
    const sizes = [];
    for (const quality of [1, 30, 60, 90, 100]) sizes.push((await encode(noise(96, 96), { quality })).length);
    expect(sizes).toEqual([...new Set(sizes)].sort((a, b) => a - b));
  });

  it('gives a huge size from its header, and refuses to decode it', async () => {
    const file = await encode(waves(8, 8));
    const size = file.indexOf('jp2c') + 12;
    for (const offset of [0, 16]) file.set(uint32s(16_000, 16_000), size + offset);
    const image = await jp2.reader.open(file, 0);
    expect(image.header).toMatchObject({ width: 16_000, height: 16_000 });
    await expect(image.decode()).rejects.toMatchObject({ code: 'too_costly' });
  });

  it('refuses damage, and still reads the next file', async () => {
    const file = await encode(noise(16, 16, 4));
    await expectCutsRefused(jp2, file);
    await expectMutationsHandled(jp2, await encode(waves(4, 4, 4)), 40);
    expect(await failureOf(jp2, file)).toBeUndefined();
  });
});

import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { encodeIndexedPng } from '../../src/codecs/png/write-indexed.ts';
import { encodeStrips } from '../../src/codecs/tiff/write-strips.ts';
import { decoded, seededRandom } from '../support/images.ts';

function indexed(width, height, palette) {
  const random = seededRandom(width);
  return {
    width,
    height,
    channels: 1,
    palette,
    data: new Uint8Array(width * height).map(() => random() * palette.length),
  };
}

const colours = (count, alpha = () => 255) =>
  Array.from({ length: count }, (_, i) => [(i * 37 + 9) % 256, 255 - i, (i * 91) % 256, alpha(i)]);

async function expectPicture(file, { data, palette }) {
  const picture = await decoded(file);
  const expected = Buffer.from([...data].flatMap((index) => palette[index].slice(0, picture.channels)));
  expect(expected.equals(picture.data)).toBe(true);
  return picture;
}

describe('palette PNG', () => {
  it.each([1, 4, 8])('stores %i bits a pixel, plain and interlaced, at awkward sizes', async (bits) => {
    for (const progressive of [false, true]) {
      for (const [width, height] of [
        [1, 1],
        [3, 2],
        [13, 11],
      ]) {
        const raster = indexed(width, height, colours(2 ** bits));
        const file = encodeIndexedPng(raster, { layout: `index${bits}`, progressive });
        const facts = { isPalette: true, bitsPerSample: bits, hasAlpha: false, isProgressive: progressive };
        expect(await sharp(file).metadata()).toMatchObject(facts);
        await expectPicture(file, raster);
      }
    }
  });

  it('stores the alpha of entries, and the resolution', async () => {
    const raster = indexed(
      9,
      9,
      colours(5, (i) => [255, 0, 100, 255, 255][i]),
    );
    const file = encodeIndexedPng(raster, { layout: 'index4', density: { x: 300, y: 300 } });
    expect((await expectPicture(file, raster)).channels).toBe(4);
    expect((await sharp(file).metadata()).density).toBe(300);
  });
});

describe('palette TIFF', () => {
  const [black, white] = [
    [0, 0, 0, 255],
    [255, 255, 255, 255],
  ];

  it.each([
    ['black and white', 1, [black, white]],
    ['white and black', 1, [white, black]],
    ['white alone', 1, [white]],
    ['two colours', 1, colours(2)],
    ['a short palette', 8, colours(5)],
    ['a full palette', 8, colours(256)],
  ])('stores %s at %i bits', async (_, bits, palette) => {
    const raster = indexed(301, 250, palette);
    const file = encodeStrips(raster, { layout: `index${bits}`, density: { x: 150, y: 150 } });
    expect(await sharp(file).metadata()).toMatchObject({ bitsPerSample: bits, density: 150 });
    await expectPicture(file, raster);
  });
});

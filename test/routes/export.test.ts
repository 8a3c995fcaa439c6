import exifr from 'exifr';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { flat } from '../support/cdn.ts';
import { decoded, maxDifference, pixelAt, toSharp, waves } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService();
const RED = await flat('red');
const WIDE = await sharp(RED)
  .withIccProfile('p3')
  .withExif({ IFD0: { Copyright: 'Ann', Artist: 'Ann', Make: 'Maker' } })
  .png()
  .toBuffer();

const firstPixel = async (file) => pixelAt(await decoded(file), 0, 0).slice(0, 3);
const tagsOf = async (file) => exifr.parse(file, { xmp: true, translateValues: false });

/** sRGB's red, by the conversion matrices in CSS Color 4 and each space's own curve. */
const RED_IN = { srgb: [255, 0, 0], p3: [234, 51, 35], 'adobe-rgb': [219, 0, 0], rec2020: [202, 59, 19] };

describe('colorspace', () => {
  it.each(Object.entries(RED_IN))('converts to %s, and marks it unless it is sRGB', async (space, red) => {
    for (const metadata of ['none', 'all']) {
      const { body, headers } = await service.upload(`/resize?c=png&colorspace=${space}&m=${metadata}`, RED);
      expect(maxDifference(await firstPixel(body), red)).toBeLessThanOrEqual(1);
      expect((await sharp(body).metadata()).hasProfile).toBe(space !== 'srgb');
      expect(headers['x-warning'] ?? headers['x-metadata-dropped']).toBeUndefined();
    }
  });

  it('gives sRGB with the copyright kept', async () => {
    const { body, headers } = await service.upload('/resize?c=png&colorspace=srgb&m=safe', WIDE);
    expect(maxDifference(await firstPixel(body), RED_IN.srgb)).toBeLessThanOrEqual(3);
    expect((await sharp(body).metadata()).hasProfile).toBe(false);
    expect(await tagsOf(body)).toMatchObject({ Copyright: 'Ann' });
    expect(headers['x-metadata-dropped']).toBeUndefined();
  });

  it("keeps the source's space without its tags, and brings a background into it", async () => {
    const file = await service.resize(WIDE, 'c=png&colorspace=source&padding=2&background=red');
    const [made, source] = await Promise.all([file, WIDE].map((one) => sharp(one).metadata()));
    expect([made.icc, made.exif]).toEqual([source.icc, undefined]);
    expect(maxDifference(await firstPixel(file), RED_IN.p3)).toBeLessThanOrEqual(1);
  });

  it('brings an overlay into the space of a 16-bit picture, and leaves the rest alone', async () => {
    const source = await service.resize(
      await toSharp(waves(60, 40, 3, 'uint16'))
        .png()
        .toBuffer(),
      'c=png&colorspace=p3',
    );
    const { body } = await service
      .post('/resize?c=png&m=safe')
      .attach('file', source, 'a.png')
      .attach('overlay', RED, 'b.png');
    const [made, before] = await Promise.all([decoded(body), decoded(source)]);
    expect((await sharp(body).metadata()).icc).toEqual((await sharp(source).metadata()).icc);
    expect(
      maxDifference(
        pixelAt(made, 0, 0).map((sample) => sample / 257),
        RED_IN.p3,
      ),
    ).toBeLessThan(1);
    expect(pixelAt(made, 50, 30)).toEqual(pixelAt(before, 50, 30));
  });

  it('stores grey as RGB, in the curve of the space', async () => {
    const grey = await sharp(await flat('#202020'))
      .toColourspace('b-w')
      .png()
      .toBuffer();
    const level = 255 * (((32 / 255 + 0.055) / 1.055) ** 2.4) ** (256 / 563);
    const file = await service.resize(grey, 'c=png&colorspace=adobe-rgb');
    expect(await firstPixel(file)).toEqual(Array(3).fill(Math.round(level)));
    expect(await sharp(file).metadata()).toMatchObject({ channels: 3, hasProfile: true });
  });

  it.each(['c=gif&colorspace=p3', 'c=gif&colorspace=source', 'c=png&palette=red,blue&colorspace=p3'])(
    'warns, and gives sRGB, for %s',
    async (query) => {
      const { body, headers } = await service.upload(`/resize?${query}`, WIDE);
      expect(headers['x-warning']).toMatch(/colorspace=\w+ was not applied/);
      expect(maxDifference(await firstPixel(body), RED_IN.srgb)).toBeLessThanOrEqual(3);
    },
  );
});

describe('credits', () => {
  it('are written with no other tag of the source', async () => {
    const tags = await tagsOf(await service.resize(WIDE, 'copyright=%C2%A9%20Bo'));
    expect(tags).toMatchObject({ Copyright: '© Bo', rights: { value: '© Bo' } });
    expect([tags.Make, tags.Artist]).toEqual([undefined, undefined]);
  });

  it("replace only their own tag among the source's", async () => {
    const tags = await tagsOf(await service.resize(WIDE, 'author=Bo&m=all'));
    expect(tags).toMatchObject({ Artist: 'Bo', creator: 'Bo', Copyright: 'Ann', Make: 'Maker' });
  });

  it('hold no zero, and are reported where they have no place', async () => {
    expectProblem(await service.upload('/resize?author=a%00b', RED), 400, 'invalid_parameter', /control/);
    const { headers } = await service.upload('/resize?author=Bo&c=ppm', RED);
    expect(headers['x-metadata-dropped']).toBe('exif, xmp');
  });
});

it.each([
  ['jpeg', 'm=safe'],
  ['jpeg', 'author=Bo'],
  ['png', 'm=safe&c=png'],
  ['tiff', 'c=tiff'],
])('keeps the 300 dpi of a %s with %s', async (format, query) => {
  const source = await sharp(WIDE)
    .keepExif()
    .withDensity(300)
    .toFormat(format, { xres: 300 / 25.4, yres: 300 / 25.4 })
    .toBuffer();
  expect((await sharp(await service.resize(source, query)).metadata()).density).toBe(300);
});

describe('depth', () => {
  it.each([10, 12])('gives an AVIF of %i bits', async (depth) => {
    const { body, headers } = await service.upload(`/resize?c=avif&depth=${depth}`, RED);
    expect((await sharp(body).metadata()).bitsPerSample).toBe(depth);
    expect(headers['x-warning']).toBeUndefined();
  });

  it.each([
    ['c=avif&depth=16', 12],
    ['c=jpeg&depth=10', 8],
  ])('warns that %s gives %i', async (query, bits) => {
    expect((await service.upload(`/resize?${query}`, RED)).headers['x-warning']).toContain(
      `has ${bits} bits`,
    );
  });
});

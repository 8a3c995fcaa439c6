import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { bytesOf } from '../../src/base/raster.ts';
import { decoded, maxDifference, noise, painted, pixelAt, toSharp, waves } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService({ TRUESIZE_MAX_PIXELS: '1000000' });

const pngOf = (raster) => toSharp(raster).png().toBuffer();
const flat = (samples, width = 8, height = 6, type = 'uint8') =>
  pngOf(
    painted(
      width,
      height,
      samples.length,
      type,
      (_x, _y, c) => samples[c] / (type === 'uint8' ? 255 : 65535),
    ),
  );
const resized = async (file, query) => decoded(await service.resize(await file, `c=png&${query}`));
const firstPixel = async (file, query) => pixelAt(await resized(file, query), 0, 0);
const coloursIn = ({ data, channels }) =>
  new Set(
    Array.from({ length: data.length / channels }, (_, i) =>
      data.subarray(i * channels, (i + 1) * channels).join(),
    ),
  );
/** A PNG's bit depth and colour type. */
const pngKind = (file) => [file[24], file[25]];

async function withParts(parts, query = '') {
  const entries = await Promise.all(Object.entries(parts).map(async ([name, file]) => [name, await file]));
  return entries.reduce(
    (form, [name, file]) => form.attach(name, file, name),
    service.post(`/resize?c=png&${query}`),
  );
}

describe('tone', () => {
  it.each([
    ['gamma=2.2', [16, 64, 128], [72, 136, 186]],
    ['contrast=30', [64, 100, 200], [45, 92, 222]],
    ['brightness=-50', [64, 100, 200], [32, 50, 100]],
    ['invert', [64, 100, 200, 9], [191, 155, 55, 9]],
    ['gray', [255, 0, 0, 9], [76, 76, 76, 9]],
    ['curve=100:200', [50, 100, 131], [100, 200, 211]],
    ['curve=255:0,0:255&curveChannel=green', [1, 2, 3], [1, 253, 3]],
    [`curve=${Array.from({ length: 256 }, (_, i) => (i * 7) % 256)}`, [1, 2, 100], [7, 14, 188]],
    ['channel=a', [1, 2, 3, 99], [99, 99, 99]],
    ['channel=B', [1, 2, 3, 99], [3, 3, 3]],
    ['invert&bits=24&bg=red', [9, 9, 9, 0], [255, 0, 0]],
  ])('case %# changes a pixel as the formula says', async (query, from, to) => {
    expect(await firstPixel(flat(from), query)).toEqual(to);
  });

  it('keeps 16 bits, and writes grey as grey', async () => {
    const source = await flat([1, 1000, 40001], 4, 4, 'uint16');
    expect(await firstPixel(source, 'invert')).toEqual([65534, 64535, 25534]);
    expect(pngKind(await service.resize(source, 'c=png&grey'))).toEqual([16, 0]);
  });
});

describe('angle', () => {
  it('comes after rotate and flip, and is exact at quarter turns', async () => {
    const source = await pngOf(noise(7, 5, 4));
    const expected = await sharp(await sharp(source).flop().toBuffer())
      .rotate(270)
      .raw()
      .toBuffer();
    expect(Buffer.from((await resized(source, 'angle=-90&flip=h')).data)).toEqual(expected);
  });

  it('grows the canvas, and fills its corners', async () => {
    const response = await service.upload(
      '/resize?c=png&angle=45&bg=transparent',
      await flat([9, 99, 199], 100, 100),
    );
    const picture = await decoded(response.body);
    expect([response.headers['x-image-width'], picture.width, picture.height]).toEqual(['142', 142, 142]);
    expect([pixelAt(picture, 0, 0)[3], pixelAt(picture, 71, 71)]).toEqual([0, [9, 99, 199, 255]]);
  });

  it('keeps its size about a pivot, and mirrors on request', async () => {
    const source = await flat([200], 30, 20);
    expect(await firstPixel(source, 'angle=30&pivot=center&bg=blue')).toEqual([0, 0, 255]);
    const mirrored = await resized(source, 'angle=30&pivot=3,4&translate=5,0&corners=mirror');
    expect([mirrored.width, mirrored.height, [...coloursIn(mirrored)]]).toEqual([30, 20, ['200,200,200']]);
  });

  it('counts the grown canvas against the pixel limit', async () => {
    expectProblem(
      await service.upload('/resize?w=3000&h=2&angle=45', await flat([0])),
      413,
      'too_many_pixels',
    );
  });
});

describe('second images', () => {
  it.each([
    ['', [0, 0]],
    ['overlayAt=3,1', [3, 1]],
    ['overlayAt=bottom-right', [14, 10]],
    ['overlayAt=center', [7, 5]],
  ])('places an overlay on the resized picture: %s', async (query, [x, y]) => {
    const parts = { file: flat([0]), overlay: flat([200, 0, 100], 2, 2) };
    const picture = await decoded((await withParts(parts, `w=16&overlayOpacity=50%25&${query}`)).body);
    expect([pixelAt(picture, x, y), pixelAt(picture, x + 1, y + 1)]).toEqual(Array(2).fill([100, 0, 50]));
    expect(picture.data.filter(Boolean).length).toBe(8);
  });

  it('converts an overlay from its own profile', async () => {
    const overlay = sharp(await flat([200, 40, 40]))
      .withIccProfile('p3')
      .png()
      .toBuffer();
    const picture = await decoded((await withParts({ file: flat([0]), overlay })).body);
    expect(maxDifference(pixelAt(picture, 0, 0), [200, 40, 40])).toBeLessThanOrEqual(1);
  });

  it('makes an image from channels alone, as deep as the deepest', async () => {
    const { body } = await withParts({
      red: flat([10]),
      blue: flat([1234], 8, 6, 'uint16'),
      alpha: flat([128]),
    });
    expect(pixelAt(await decoded(body), 0, 0)).toEqual([2570, 0, 1234, 128 * 257]);
  });

  it.each([2, 5, 6, 7, 8])(
    'matches a channel to the image as displayed, at orientation %i',
    async (orientation) => {
      const file = await toSharp(noise(5, 3)).withMetadata({ orientation }).png().toBuffer();
      const plane = orientation > 4 ? noise(3, 5, 1) : noise(5, 3, 1);
      const { data } = await decoded((await withParts({ file, green: pngOf(plane) })).body);
      expect(data.filter((_, i) => i % 3 === 1)).toEqual(plane.data);
    },
  );

  it('names the part that is at fault', async () => {
    const file = flat([0]);
    expectProblem(
      await withParts({ file, red: flat([0], 3, 3) }),
      400,
      'invalid_parameter',
      /red part is 3 by 3.*8 by 6/,
    );
    expectProblem(
      await withParts({ file, overlay: Buffer.from('hello, world') }),
      415,
      'unknown_format',
      /^overlay: /,
    );
    expectProblem(
      await withParts({ file, overlay: flat([0], 1001, 1000) }),
      413,
      'too_many_pixels',
      /overlay image/,
    );
    expectProblem(await withParts({ overlay: file }), 400, 'missing_image');
  });
});

describe('fewer colours', () => {
  const photo = pngOf(waves(48, 32));

  it.each([
    ['threshold=128', [1, 3], 2],
    ['bits=1&dither=cluster6', [1, 3], 2],
    ['colors=2', [1, 3], 2],
    ['colors=12&quantizer=neuquant', [4, 3], 12],
    ['colors=40&dither=fs', [8, 3], 40],
    ['bits=4', [4, 3], 16],
    ['colors=5&bits=8', [8, 3], 5],
    ['colors=5&bits=24&dither=fs', [8, 2], 5],
    ['palette=red,lime,blue', [4, 3], 3],
  ])('%s gives a PNG of kind %j and %i colours', async (query, kind, count) => {
    const file = await service.resize(await photo, `c=png&${query}`);
    expect([pngKind(file), coloursIn(await decoded(file)).size]).toEqual([kind, count]);
  });

  it.each(['gif', 'tiff', 'webp&lossless'])('keeps to a given palette in %s', async (codec) => {
    const file = await service.resize(await photo, `c=${codec}&palette=010203,fdfeff,814121&dither=fs`);
    expect(coloursIn(await decoded(file))).toEqual(new Set(['1,2,3', '253,254,255', '129,65,33']));
  });

  it('makes an even ramp with grey, and keeps a chosen palette on the levels of depth', async () => {
    expect((await resized(photo, 'grey&bits=4')).data.every((sample) => sample % 17 === 0)).toBe(true);
    expect((await resized(photo, 'colors=7&depth=2')).data.every((sample) => sample % 85 === 0)).toBe(true);
  });

  it('lays transparency over the background before making black and white', async () => {
    for (const query of ['bits=1', 'threshold=9', 'palette=black,white']) {
      expect(await firstPixel(flat([0, 0, 0, 0]), query)).toEqual([255, 255, 255]);
    }
    expect((await firstPixel(flat([0, 0, 0, 0]), 'bits=8'))[3]).toBe(0);
  });

  it('keeps the colours of a two-colour picture at one bit', async () => {
    const flag = painted(4, 1, 3, 'uint8', (x, _y, c) => Number(c === (x < 2 ? 0 : 2)));
    expect((await resized(pngOf(flag), 'bits=1')).data).toEqual(flag.data);
  });

  it('keeps the mean through depth, and from 16 bits to 8', async () => {
    const mean = ({ data }) => data.reduce((a, b) => a + b) / data.length;
    const twoBits = await resized(flat([100], 64, 64), 'depth=2&dither=fs');
    expect([...coloursIn(twoBits)].sort()).toEqual(['170,170,170', '85,85,85']);
    expect(mean(twoBits)).toBeCloseTo(100, 1);
    expect(mean(await resized(flat([25764], 64, 64, 'uint16'), 'bits=24&dither=fs'))).toBeCloseTo(
      25764 / 257,
      2,
    );
  });
});

describe('raw samples and tone mapping', () => {
  const scene = bytesOf(Float32Array.of(0.01, 0.5, 4, 900));
  const samples = async (query) => [...(await service.resize(scene, `raw=4x1,grey,float&c=raw&${query}`))];

  it('reads raw samples, and writes them with their description', async () => {
    const picture = noise(5, 4, 3, 'uint16');
    const file = await service.resize(bytesOf(picture.data), 'raw=5x4,rgb,uint16&c=png');
    expect((await decoded(file)).data).toEqual(picture.data);
    const response = await service.upload('/resize?c=raw', file);
    expect([response.body, response.headers['x-raw-format']]).toEqual([
      bytesOf(picture.data),
      '5x4,rgb,uint16',
    ]);
  });

  it('lets raw describe channel parts when there is no other image', async () => {
    const { body } = await withParts({ red: Buffer.of(1, 2), green: Buffer.of(3, 4) }, 'raw=2x1');
    expect([...(await decoded(body)).data]).toEqual([1, 3, 0, 2, 4, 0]);
  });

  it('maps tones only where samples exceed 1 and the output is integer', async () => {
    const mapped = await samples('bits=8');
    expect(new Set(mapped).size).toBe(4);
    expect(mapped).toEqual(await samples('bits=8&tonemap=drago'));
    expect(await samples('bits=8&tonemap=none')).toEqual([3, 128, 255, 255]);
    expect(await samples('')).toEqual([...scene]);
    expect([...(await service.resize(scene.subarray(0, 8), 'raw=2x1,grey,float&c=raw&bits=8'))]).toEqual([
      3, 128,
    ]);
  });
});

describe('dpi', () => {
  it.each(['jpeg', 'png', 'png&bits=8', 'tiff', 'tiff&bits=1'])('is stored in %s', async (codec) => {
    const file = await service.resize(await flat([1, 2, 3]), `c=${codec}&dpi=300`);
    expect(await sharp(file).metadata()).toMatchObject({ density: 300, width: 8 });
  });
});

describe('refusals', () => {
  it.each([
    ['gamma=0', /gamma must be a number above 0/],
    ['contrast=101', /from -100 to 100/],
    ['curve=1,2,3', /256 levels, or in:out points/],
    ['curve=0:300', /each from 0 to 255/],
    ['curve=5:1,5:2', /two points for one input/],
    ['colors=1', /from 2 to 256/],
    ['colors=17&bits=4', /bits=4 holds 16 colours/],
    ['colors=2&palette=red,lime,blue', /more than colors=2/],
    ['palette=red,nonsense', /palette must be/],
    ['threshold=9&colors=4', /cannot be combined/],
    ['overlayOpacity=50', /from 0 to 1, or a percentage/],
    ['overlayAt=0.5,0.5', /whole pixels/],
    ['dpi=0', /from 1 to 65535/],
    ['raw=rgb', /needs a width and a height/],
  ])('%s', async (query, detail) => {
    expectProblem(
      await service.upload(`/resize?c=png&${query}`, await flat([0])),
      400,
      'invalid_parameter',
      detail,
    );
  });
});

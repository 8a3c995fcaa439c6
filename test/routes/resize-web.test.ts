import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { exactResize, worstError } from '../support/exact-resize.ts';
import { decoded, maxDifference, noise, painted, pixelAt, toSharp, waves } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService({ TRUESIZE_MAX_FRAMES: '5' });
const png = (raster) => toSharp(raster).png().toBuffer();
const resized = async (file, query) => decoded(await service.resize(file, `c=png&${query}`));
const part = async (file, left, top, width, height) =>
  sharp(file).extract({ left, top, width, height }).png().toBuffer();
const wide = await png(noise(200, 100));

describe('fit', () => {
  it.each([
    ['w=50&h=50&fit=inside', 50, 25],
    ['w=50&h=50&fit=outside', 100, 50],
    ['w=50&h=50&fit=cover', 50, 50],
    ['w=50&h=50&fit=contain', 50, 50],
    ['w=50&fit=cover', 50, 25],
    ['w=33&dpr=1.5', 50, 25],
    ['w=400&enlarge=false', 200, 100],
    ['pct=300&enlarge=no', 200, 100],
    ['w=400&h=50&enlarge=0', 200, 50],
    ['w=400&h=50&fit=cover&enlarge=0', 200, 50],
    ['w=400&h=400&fit=contain&enlarge=0', 400, 400],
    ['thumbnail=64', 64, 32],
    ['crop=10,10,50.5,20', 51, 20],
    ['crop=10,10,40,20&h=60', 120, 60],
  ])('makes 200×100 with %s into %i×%i', async (query, width, height) => {
    expect(await resized(wide, query)).toMatchObject({ width, height });
  });

  it.each([
    ['center', 25],
    ['left', 0],
    ['bottom-right', 50],
    ['0.4,0.9', 15],
    ['0.9,0', 50],
  ])('covers at %s with the window from column %i of the resized picture', async (position, left) => {
    const expected = await decoded(await part(await service.resize(wide, 'h=50&c=png'), left, 0, 50, 50));
    const result = await resized(wide, `w=50&h=50&fit=cover&position=${position}`);
    expect(maxDifference(result.data, expected.data)).toBeLessThanOrEqual(1);
  });

  it.each([20, 270])('finds the subject at column %i by attention', async (at) => {
    const spot = painted(300, 100, 3, 'uint8', (x, y, c) =>
      Math.hypot(x - at, y - 50) < 15 ? [0.9, 0.1, 0.2][c] : 0.5,
    );
    const { data } = await resized(await png(spot), 'w=50&h=50&fit=cover&position=attention');
    expect(data.filter((sample) => sample > 200).length).toBeGreaterThan(0.8 * Math.PI * 7.5 ** 2);
  });

  it.each([
    ['top', 0],
    ['center', 12],
    ['bottom', 25],
  ])('contains at %s from row %i, on the background', async (position, top) => {
    const output = await service.resize(wide, `c=png&w=50&h=50&fit=contain&position=${position}&bg=navy`);
    expect(await decoded(await part(output, 0, top, 50, 25))).toEqual(await resized(wide, 'w=50'));
    expect(pixelAt(await decoded(output), 7, top ? 0 : 49)).toEqual([0, 0, 128]);
  });

  it('pads with transparency when the background has it', async () => {
    const result = await resized(wide, 'w=50&h=50&fit=contain&bg=transparent');
    expect([pixelAt(result, 0, 0)[3], pixelAt(result, 0, 25)[3]]).toEqual([0, 255]);
  });
});

describe('crop', () => {
  it('is the same as cutting first, so nothing outside it shows', async () => {
    const cut = await part(wide, 30, 20, 77, 41);
    for (const query of ['', 'w=30', 'w=150']) {
      expect(
        maxDifference(
          (await resized(wide, `crop=30,20,77,41&${query}`)).data,
          (await resized(cut, query)).data,
        ),
      ).toBeLessThanOrEqual(1);
    }
  });

  it('may cross a wrapped seam', async () => {
    const [result, source] = [await resized(wide, 'crop=190,0,30,100&p=hw'), await decoded(wide)];
    for (const x of [0, 9, 10, 29])
      expect(pixelAt(result, x, 5)).toEqual(pixelAt(source, (190 + x) % 200, 5));
  });

  it('must otherwise lie inside the image', async () => {
    expectProblem(
      await service.upload('/resize?crop=190,0,30,100', wide),
      400,
      'invalid_parameter',
      /200 by 100/,
    );
  });
});

describe('blur and sharpen', () => {
  const source = painted(40, 21, 3, 'uint8', (x, y, c) => 0.35 + 0.3 * (((x * 7 + y * 13 + c) % 11) / 11));
  const kernel = { radius: 10, weight: (x) => Math.exp(-(x * x) / 8) };

  it.each([
    ['', {}],
    ['p=hwvp', { x: 'wrap', y: 'pinch' }],
  ])('are a Gaussian and its unsharp mask under "%s"', async (query, edges) => {
    const soft = exactResize(source, 40, 21, { kernel, edges });
    expect(worstError(await resized(await png(source), `blur=2&${query}`), soft)).toBeLessThan(0.75);
    const sharpened = soft.map((value, i) => (2 * source.data[i]) / 255 - value);
    expect(worstError(await resized(await png(source), `sharpen=2&${query}`), sharpened)).toBeLessThan(0.75);
  });

  it('do not wrap a part of a panorama', async () => {
    const halves = await png(painted(80, 10, 3, 'uint8', (x) => (x < 40 ? 0 : 1)));
    expect(pixelAt(await resized(halves, 'p=hw&crop=20,0,40,10&blur=2'), 0, 5)).toEqual([0, 0, 0]);
  });
});

describe('an animation', () => {
  const frames = (count) => {
    const { data } = painted(24, 16 * count, 3, 'uint8', (_x, y, c) => Number(Math.floor(y / 16) % 3 === c));
    return sharp(data, { raw: { width: 24, height: 16 * count, channels: 3, pageHeight: 16 } });
  };
  const timing = { delay: [50, 200, 120], loop: 4 };

  it.each([
    ['gif', 'c=gif'],
    ['gif', 'c=webp&lossless'],
    ['webp', 'c=gif'],
    ['webp', 'c=same&lossless'],
  ])('from %s stays one with %s, and no frame bleeds into the next', async (format, query) => {
    const file = await frames(3)
      .toFormat(format, { ...timing, lossless: true })
      .toBuffer();
    const output = await service.resize(file, `w=12&${query}`);
    expect(await sharp(output).metadata()).toMatchObject({ pages: 3, width: 12, height: 8, ...timing });
    const stack = await decoded(output, { pages: -1 });
    const colours = [7, 8, 16].map((y) => pixelAt(stack, 3, y).slice(0, 3));
    expect(colours).toEqual([
      [255, 0, 0],
      [0, 255, 0],
      [0, 0, 255],
    ]);
  });

  it('gives one frame for `page`, and the first in a still format', async () => {
    const file = await frames(3).gif(timing).toBuffer();
    expect(pixelAt(await resized(file, ''), 0, 0).slice(0, 3)).toEqual([255, 0, 0]);
    const third = await service.resize(file, 'page=3&c=gif');
    expect((await sharp(third).metadata()).pages).toBe(1);
    expect(pixelAt(await decoded(third), 0, 0).slice(0, 3)).toEqual([0, 0, 255]);
    expectProblem(await service.upload('/resize?page=4', file), 400, 'invalid_parameter', /from 1 to 3/);
  });

  it('is never made a still by `same` or `auto`', async () => {
    const file = await frames(3).gif(timing).toBuffer();
    expectProblem(await service.upload('/resize?c=same&b=4', file), 400, 'invalid_parameter', /animation/);
    await service
      .upload('/resize?c=auto&b=24', file)
      .accept('image/avif,image/webp')
      .expect('content-type', 'image/webp');
  });

  it('is refused past the frame limit', async () => {
    expectProblem(
      await service.upload('/resize?c=gif', await frames(6).gif().toBuffer()),
      413,
      'too_many_frames',
      /6 frames/,
    );
  });

  it('counts only one frame of a GIF for a still, and of a WebP those up to it', async () => {
    const file = await frames(6).gif().toBuffer();
    for (const path of ['/resize?c=jpeg', '/resize?c=gif&page=2&trim', '/analysis', '/resize?page=6'])
      expect((await service.upload(path, file)).status).toBe(200);
    const webp = await frames(6).webp().toBuffer();
    expect((await service.upload('/resize?page=2', webp)).status).toBe(200);
    expectProblem(await service.upload('/resize?page=6', webp), 413, 'too_many_frames', /6 frames/);
  });
});

describe('encoder settings', () => {
  it('picks the highest quality that fits maxBytes', async () => {
    const at = (quality) => service.resize(wide, `q=${quality}`);
    for (const quality of [8, 40, 90]) {
      const wanted = await at(quality);
      expect(await service.resize(wide, `maxBytes=${wanted.length}`)).toEqual(wanted);
    }
    expect(await service.resize(wide, 'maxBytes=9999999&q=60')).toEqual(await at(60));
  });

  it.each(['jpeg', 'png'])('refuses a maxBytes that no %s meets', async (codec) => {
    expectProblem(
      await service.upload(`/resize?maxBytes=100&c=${codec}`, wide),
      422,
      'max_bytes_unreachable',
      /100/,
    );
  });

  it.each([
    ['', { isProgressive: false, chromaSubsampling: '4:2:0' }],
    ['progressive&subsampling=444', { isProgressive: true, chromaSubsampling: '4:4:4' }],
    ['c=png&progressive', { isProgressive: true }],
  ])('follows "%s"', async (query, facts) => {
    expect(await sharp(await service.resize(wide, query)).metadata()).toMatchObject(facts);
  });

  it('picks no JPEG for `lossless`', async () => {
    const file = await toSharp(waves(40, 30)).tiff().toBuffer();
    await service.upload('/resize?c=auto&lossless', file).expect('content-type', 'image/png');
  });

  it.each(['webp', 'avif'])('loses nothing in lossless %s', async (codec) => {
    const source = waves(40, 30);
    expect((await decoded(await service.resize(await png(source), `c=${codec}&lossless`))).data).toEqual(
      source.data,
    );
  });
});

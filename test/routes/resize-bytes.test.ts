import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { resample } from '../../src/resample/resample.ts';
import { decoded, noise, painted, psnr, toSharp } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService();

const BROWSER = 'image/avif,image/webp,*/*';

const ask = (file, query, accept = '*/*') => service.upload(`/resize?${query}`, file).set('accept', accept);

const qualityOf = (reply) => Number(reply.headers['x-image-quality']);

/** Clouds of colour under a grain of this strength. */
function photograph(grain, width = 240, height = 160) {
  const clouds = resample(noise(12, 8, 3, 'float32'), { width, height }).data;
  const grains = noise(width, height, 1, 'float32').data;
  const paint = (x, y, c) => 0.25 + 0.4 * clouds[3 * (y * width + x) + c] + grain * grains[y * width + x];
  return toSharp(painted(width, height, 3, 'uint8', paint));
}

const INKS = [
  [1, 1, 1],
  [0.8, 0.2, 0.2],
  [0.2, 0.4, 0.8],
  [0, 0, 0],
];

/** Bars under rows of marks like text. */
const inkAt = (x, y) => (y < 60 ? (y % 12 < 7 && (x * x + 3 * y * (x >> 2)) % 7 < 2 ? 3 : 0) : (x >> 5) % 3);

const drawing = () => toSharp(painted(240, 160, 3, 'uint8', (x, y, c) => INKS[inkAt(x, y)][c]));

const asPalette = (image, colours = 256) => image.png({ palette: true, colours, effort: 1 }).toBuffer();

const isPalettePng = async (file) => (await sharp(file).metadata()).isPalette;

describe('quality', () => {
  it("is JPEG's look by default and with codec=auto, and the encoder's own scale with a named codec", async () => {
    const file = await photograph(0.1).png().toBuffer();
    for (const [format, accept] of [
      ['avif', BROWSER],
      ['webp', 'image/webp'],
    ]) {
      const [usual, auto, own] = await Promise.all(
        [`c=${format}`, 'c=auto&q=75', `c=${format}&q=75`].map((query) => ask(file, query, accept)),
      );
      expect(auto.body.equals(usual.body)).toBe(true);
      expect(qualityOf(usual)).not.toBe(75);
      expect(qualityOf(own)).toBe(75);
      const direct = await sharp(file)
        .toFormat(format, { quality: 75, effort: format === 'avif' ? 1 : 4 })
        .toBuffer();
      const [exact, ours, theirs] = await Promise.all([file, own.body, direct].map((each) => decoded(each)));
      expect(Math.abs(psnr(ours.data, exact.data) - psnr(theirs.data, exact.data))).toBeLessThan(
        format === 'avif' ? 1e-9 : 2,
      );
      const scale = await Promise.all(
        [1, 30, 60, 90, 100].map(async (look) => qualityOf(await ask(file, `w=16&c=auto&q=${look}`, accept))),
      );
      expect(scale).toEqual([...new Set(scale)].sort((a, b) => a - b));
    }
  });

  it.each(['jpeg', 'webp', 'avif', 'jp2'])(
    'is found for %s, and told so that it can be asked for again',
    async (format) => {
      const file = await photograph(0.1).png().toBuffer();
      const [low, usual, high] = await Promise.all(
        ['auto:low', 'AUTO', 'auto:high'].map((name) => ask(file, `c=${format}&q=${name}`)),
      );
      expect(qualityOf(low)).toBeLessThan(qualityOf(usual));
      expect(qualityOf(usual)).toBeLessThan(qualityOf(high));
      // A JPEG's number is a look, which only codec=auto reads as one.
      const again = await ask(
        file,
        `c=${format === 'jpeg' ? 'auto' : format}&q=${qualityOf(usual)}`,
        'image/jpeg',
      );
      expect(again.body.equals(usual.body)).toBe(true);
    },
  );

  it('is lower for a flat picture than for a busy one, and gives way to maxBytes', async () => {
    const [plain, busy] = await Promise.all(
      [toSharp(painted(240, 160, 3, 'uint8', () => 0.5)), photograph(0.2)].map((image) =>
        image.jpeg({ quality: 98 }).toBuffer(),
      ),
    );
    const reply = await ask(busy, 'w=200&q=auto');
    expect(qualityOf(await ask(plain, 'w=200&q=auto'))).toBeLessThan(qualityOf(reply) - 20);
    const capped = await ask(busy, `w=200&q=auto&maxBytes=${reply.body.length - 1}`);
    expect(qualityOf(capped)).toBeLessThan(qualityOf(reply));
    expect(capped.body.length).toBeLessThan(reply.body.length);
  });

  describe('with quality=auto, on white marks on a red label', () => {
    const label = toSharp(painted(96, 40, 3, 'uint8', (x, y, c) => (inkAt(x, y) === 3 ? 1 : [0.9, 0, 0][c])));
    const labelled = async () =>
      photograph(0.01)
        .composite([{ input: await label.png().toBuffer(), left: 21, top: 21 }])
        .removeAlpha()
        .png()
        .toBuffer();

    it("keeps a JPEG's chroma whole, unless it is told to halve it", async () => {
      const file = await labelled();
      for (const [more, expected] of [
        ['', '4:4:4'],
        ['&subsampling=4:2:0', '4:2:0'],
      ])
        expect((await sharp((await ask(file, `q=auto${more}`)).body).metadata()).chromaSubsampling).toBe(
          expected,
        );
    });

    it.each(['jpeg', 'jpeg&subsampling=4:2:0', 'webp'])(
      'stops well short of the most bytes in c=%s',
      async (query) => {
        const file = await labelled();
        const [auto, most] = await Promise.all(['auto', 100].map((q) => ask(file, `c=${query}&q=${q}`)));
        expect(auto.body.length).toBeLessThan(0.6 * most.body.length);
      },
    );
  });

  it('is not told of a lossless file', async () => {
    const file = await photograph(0.1).png().toBuffer();
    for (const query of ['c=png&q=auto', 'c=webp&lossless&q=auto', 'c=gif'])
      expect((await ask(file, query).expect(200)).headers).not.toHaveProperty('x-image-quality');
  });

  it.each(['q=auto:best', 'q=0', 'effort=10'])('refuses %s', async (query) => {
    expectProblem(await ask(await drawing().png().toBuffer(), query), 400, 'invalid_parameter');
  });
});

describe('effort', () => {
  it.each(['jpeg&q=80', 'png', 'apng', 'webp&lossless', 'avif&lossless'])(
    'makes c=%s smaller',
    async (query) => {
      // A photograph's PNG is as small as it gets at any effort.
      const file = await (/png/.test(query) ? drawing() : photograph(0.03, 96, 64)).png().toBuffer();
      const [quick, small] = await Promise.all(
        [0, 7].map((effort) => ask(file, `c=${query}&effort=${effort}`)),
      );
      expect(small.body.length).toBeLessThan(quick.body.length);
    },
  );

  it('makes a JPEG progressive unless it is told not to', async () => {
    const file = await photograph(0.1).jpeg().toBuffer();
    const replies = await Promise.all(
      ['effort=4', 'effort=5', 'effort=5&progressive=0'].map((query) => ask(file, query)),
    );
    const facts = await Promise.all(replies.map(({ body }) => sharp(body).metadata()));
    expect(facts.map(({ isProgressive }) => isProgressive)).toEqual([false, true, false]);
  });
});

describe('codec=auto', () => {
  it.each([
    [BROWSER, 'image/webp'],
    ['*/*', 'image/png'],
  ])('gives a drawing without loss to a client that accepts %s', async (accept, type) => {
    const file = await drawing().tiff({ compression: 'none' }).toBuffer();
    const reply = await ask(file, 'c=auto', accept);
    expect(reply.type).toBe(type);
    expect(psnr((await decoded(reply.body)).data, (await decoded(file)).data)).toBe(Infinity);
    expect(reply.body.length).toBeLessThan((await ask(file, 'c=avif')).body.length);
  });

  it('gives no format that the client rules out, and a photograph as lossy', async () => {
    const file = await drawing().tiff({ compression: 'none' }).toBuffer();
    expect((await ask(file, 'c=auto', 'image/jpeg')).type).toBe('image/jpeg');
    expect((await ask(await photograph(0.1).png().toBuffer(), 'c=auto', BROWSER)).type).toBe('image/avif');
  });

  it('keeps the colours under clear pixels with lossless', async () => {
    const hidden = painted(64, 64, 4, 'uint8', (x, _, c) => [0.8, 0.2, 0.2, Number(x < 9)][c]);
    const reply = await ask(await toSharp(hidden).png().toBuffer(), 'c=auto&lossless', 'image/webp');
    expect(psnr((await decoded(reply.body)).data, hidden.data)).toBe(Infinity);
  });

  it('keeps every colour of a reduced drawing with lossless', async () => {
    const file = await drawing().png().toBuffer();
    const [auto, png] = await Promise.all(
      ['c=auto&lossless', 'c=png'].map(async (query) => decoded((await ask(file, `w=170&${query}`)).body)),
    );
    expect(psnr(auto.data, png.data)).toBe(Infinity);
  });
});

describe('a palette image', () => {
  it.each(['same', 'auto'])('stays one under c=%s, close to its full colours', async (codec) => {
    const file = await asPalette(drawing());
    const [kept, full] = await Promise.all(
      [`c=${codec}`, 'c=png'].map((query) => service.resize(file, `w=170&${query}`)),
    );
    expect([await isPalettePng(kept), await isPalettePng(full)]).toEqual([true, false]);
    expect(kept.length).toBeLessThan(full.length / 1.5);
    expect(psnr((await decoded(kept)).data, (await decoded(full)).data)).toBeGreaterThan(35);
  });

  it('keeps its exact colours at its own size, and those that an operation gives it', async () => {
    const file = await service.resize(await drawing().png().toBuffer(), 'c=bmp&b=4');
    for (const query of ['', 'brightness=1', 'rotate=90']) {
      const [kept, full] = await Promise.all(
        ['same', 'png'].map((codec) => service.resize(file, `c=${codec}&${query}`)),
      );
      expect(await isPalettePng(kept)).toBe(true);
      expect(psnr((await decoded(kept)).data, (await decoded(full)).data)).toBe(Infinity);
    }
  });

  it('goes to full colour where its dither averages to more shades than a palette has, or bits asks', async () => {
    const sky = toSharp(
      painted(512, 512, 3, 'uint8', (x, y, c) => [x / 512, y / 512, 1 - (x * y) / 512 ** 2][c]),
    );
    expect(await isPalettePng(await service.resize(await asPalette(sky), 'w=200&c=same'))).toBe(false);
    expect(await isPalettePng(await service.resize(await asPalette(drawing()), 'w=170&c=same&b=24'))).toBe(
      false,
    );
  });
});

describe('an animation', () => {
  const [WIDTH, HEIGHT, FRAMES] = [240, 160, 12];

  const animation = (channels, paint) => {
    const { data } = painted(WIDTH, HEIGHT * FRAMES, channels, 'uint8', (x, y, c) =>
      paint(x, y % HEIGHT, c, Math.floor(y / HEIGHT)),
    );
    return sharp(data, { raw: { width: WIDTH, height: HEIGHT * FRAMES, channels, pageHeight: HEIGHT } });
  };
  const isSprite = (x, y, frame) => Math.hypot(x - 20 - 15 * frame, y - 100) < 12;
  const framesOf = (image) => image.ensureAlpha().raw().toBuffer();

  it.each([
    ['an opaque', 3],
    ['a see-through', 4],
  ])("makes %s GIF no larger than sharp's, and as true", async (_, channels) => {
    const paint = (x, y, c, frame) =>
      isSprite(x, y, frame) ? [0, 0.6, 0, 1][c] : (INKS[inkAt(x, y)][c] ?? Number(inkAt(x, y) > 0));
    // Through our writer, whose palette has no spare colour that only sharp would use.
    const file = await service.resize(await animation(channels, paint).gif().toBuffer(), 'c=gif');
    const resized = () => sharp(file, { animated: true }).resize(180);
    const [ours, theirs] = [await service.resize(file, 'w=180&c=gif'), await resized().gif().toBuffer()];
    const onGrey = (image) => framesOf(image.flatten({ background: 'grey' }));
    const [exact, ...shown] = await Promise.all(
      [resized(), ...[ours, theirs].map((gif) => sharp(gif, { animated: true }))].map(onGrey),
    );
    expect(ours.length).toBeLessThanOrEqual(theirs.length);
    expect(psnr(shown[0], exact)).toBeGreaterThan(psnr(shown[1], exact) - 1);
  });

  it.each([200, 120, 80])('keeps a thin line when it is reduced to %i', async (width) => {
    const paint = (x, y, _, frame) => Number(y !== 40 && !isSprite(x, y, frame));
    const file = await animation(3, paint).gif().toBuffer();
    const { data, channels } = await decoded(await service.resize(file, `w=${width}&c=gif`));
    const column = Array.from({ length: Math.round(width / 3) }, (_, y) => data[(y * width + 5) * channels]);
    expect(Math.min(...column)).toBeLessThan(220);
  });

  it.each([
    ['gif', [20, 20, 20]],
    ['webp', [11, 14, 16]],
  ])('rounds no delay down to where browsers ignore it, in %s', async (format, expected) => {
    const paint = (x, y, _, frame) => Number(isSprite(x, y, frame));
    const delay = [100, 11, 14, 16, ...Array(FRAMES - 4).fill(50)];
    const file = await animation(3, paint).webp({ lossless: true, delay }).toBuffer();
    const { delay: written } = await sharp(await service.resize(file, `c=${format}`)).metadata();
    expect(written.slice(1, 4)).toEqual(expected);
  });
});

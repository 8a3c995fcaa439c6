import { deflateRawSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { readIfd, readTiffHeader } from '../../src/containers/ifd.ts';
import { withSegment } from '../codecs/builders/gain-map.ts';
import { gifOf } from '../codecs/builders/gif.ts';
import { icoOf, maskedSquare } from '../codecs/builders/ico.ts';
import { chunk, pngOf } from '../codecs/builders/png.ts';
import { dngOf, flatRgb, tiffTree } from '../codecs/builders/tiff-tree.ts';
import { exifBlock } from '../metadata/samples.ts';
import { be16, be32, bytes } from '../support/bytes.ts';
import { decoded, maxDifference, painted, pixelAt, toSharp } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService();

const [RED, GREEN, BLUE, CLEAR] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [0, 0, 0, 0],
];

const shown = async (file, query = '') => decoded(await service.resize(file, `c=png&b=32&${query}`));
const colourOf = async (file, query = '') => pixelAt(await shown(file, query), 0, 0);
const expectNear = (colour, expected, levels = 1) =>
  expect(maxDifference(colour.slice(0, expected.length), expected), `${colour}`).toBeLessThanOrEqual(levels);
const flat = (colour, width = 8, height = 8) =>
  toSharp(painted(width, height, 3, 'uint8', (_x, _y, c) => colour[c] / 255));
const factsOf = async (file) => (await service.upload('/metadata', file)).body;

describe("a PNG's colour chunks", () => {
  const gamma = (value) => chunk('gAMA', be32(value));
  const usual = chunk('cHRM', be32(31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000));
  const swapped = chunk('cHRM', be32(31270, 32900, 30000, 60000, 64000, 33000, 15000, 6000));
  const STORED = [128, 64, 32];

  // The colours are Chromium's, but for the pair that stands for sRGB.
  it.each([
    ['a gamma of 1', [gamma(100_000)], [188, 137, 99]],
    ['a gamma just past the neutral ones', [gamma(48_000)], [134, 67, 30]],
    ['a neutral gamma', [gamma(47_000)], STORED],
    ['a gamma of 0', [gamma(0)], STORED],
    ['swapped primaries', [gamma(45_455), swapped], [62, 129, 26]],
    ['primaries without a gamma', [swapped], STORED],
    ['primaries of zeros', [gamma(100_000), chunk('cHRM', be32(0, 0, 0, 0, 0, 0, 0, 0))], STORED],
    ['sRGB beside a gamma', [chunk('sRGB', 0), gamma(100_000)], STORED],
    ["sRGB's code points beside a gamma", [chunk('cICP', 1, 13, 0, 1), gamma(100_000)], STORED],
    ['the pair that stands for sRGB', [gamma(45_455), usual], STORED],
  ])('are followed for %s', async (_, more, colour) =>
    expectNear(await colourOf(pngOf(STORED, { more })), colour),
  );

  it('apply to grey', async () =>
    expectNear(await colourOf(pngOf([128], { colourType: 0, more: [gamma(100_000)] })), [188, 188, 188]));

  it('become a profile under m=all, and the pixels stay', async () => {
    const output = await service.resize(pngOf(STORED, { more: [gamma(100_000)] }), 'c=png&m=all');
    expect([...(await decoded(output)).data]).toEqual(STORED);
    expectNear([...(await sharp(output).raw().toBuffer())], [188, 137, 99]);
  });
});

describe("EXIF's mark of Adobe RGB", () => {
  const STORED = [61, 160, 80];
  const primaries = ['rational', 64, 100, 33, 100, 21, 100, 71, 100, 15, 100, 6, 100];
  const marked = async (tags) =>
    withSegment(await flat(STORED).jpeg({ quality: 100 }).toBuffer(), 0xe1, 'Exif\0\0', exifBlock(tags));
  const BY_INDEX = { photo: { 40961: ['short', 0xffff] }, interop: { 1: 'R03' } };

  it.each([
    ['the index', BY_INDEX, [0, 161, 72]],
    ['the primaries', { image: { 319: primaries }, photo: { 40961: ['short', 0xffff] } }, [0, 161, 72]],
    ['a colour space of 2', { photo: { 40961: ['short', 2] } }, [0, 161, 72]],
    ['a stale index beside sRGB', { photo: { 40961: ['short', 1] }, interop: { 1: 'R03' } }, STORED],
    ['an uncalibrated space alone', { photo: { 40961: ['short', 0xffff] } }, STORED],
  ])('is read from %s', async (_, tags, colour) => expectNear(await colourOf(await marked(tags)), colour, 2));

  it('stays under m=all, with the pixels and a profile', async () => {
    const output = await service.resize(await marked(BY_INDEX), 'm=all&q=100');
    expectNear(pixelAt(await decoded(output), 0, 0), STORED);
    expectNear([...(await sharp(output).raw().toBuffer())], [0, 161, 72], 2);
    expect((await sharp(output).metadata()).exif.includes('R03')).toBe(true);
  });
});

describe('a pointer to a directory that is not carried', () => {
  const nikon = (target) =>
    bytes(
      'Nikon\0\x02\x10\0\0MM\0*',
      be32(8),
      be16(1, 0x0e10, 4),
      be32(1, target, 0),
      be16(1, 2, 3),
      be32(1, 0, 0),
    );
  async function carried(tags) {
    const file = withSegment(
      await flat(RED).jpeg().toBuffer(),
      0xe1,
      'Exif\0\0',
      exifBlock({ image: { 271: 'Maker' }, ...tags }),
    );
    const { body, headers } = await service.upload('/resize?m=all', file);
    return { exif: (await sharp(body).metadata()).exif.subarray(6), dropped: headers['x-metadata-dropped'] };
  }

  it('is dropped from a directory, and the reply says so', async () => {
    const { exif, dropped } = await carried({ image: { 271: 'Kodak', 33424: ['long', 1800] } });
    const structure = readTiffHeader(exif);
    const tags = readIfd(structure, structure.first).entries.map(({ tag }) => tag);
    expect([tags.includes(271), tags.includes(0x8290), dropped]).toEqual([true, false, 'exif']);
  });

  it('is dropped from a MakerNote only if it leads out of it', async () => {
    const [outside, inside] = [await carried({ note: nikon(9000) }), await carried({ note: nikon(26) })];
    expect([outside.exif.includes(be16(0x0e10, 4)), outside.dropped]).toEqual([false, 'exif']);
    expect([inside.exif.includes(nikon(26)), inside.dropped]).toEqual([true, undefined]);
  });
});

describe("a GIF's canvas is transparent", () => {
  const [WHOLE, LEFT, RIGHT] = [
    [0, 0, 2, 1],
    [0, 0, 1, 1],
    [1, 0, 1, 1],
  ];

  it.each([
    ['where no frame covers it', [{ box: RIGHT, index: 1 }], [CLEAR, RED]],
    [
      'after disposal to the background',
      [
        { box: WHOLE, index: 1, disposal: 2 },
        { box: RIGHT, index: 2 },
      ],
      [CLEAR, GREEN],
    ],
    [
      'after such a disposal, under a clear index',
      [
        { box: WHOLE, index: 1, disposal: 2 },
        { box: WHOLE, index: 3, clear: 3 },
      ],
      [CLEAR, CLEAR],
    ],
    [
      'when the first frame is undone',
      [
        { box: WHOLE, index: 1, disposal: 3 },
        { box: LEFT, index: 0 },
      ],
      [BLUE, CLEAR],
    ],
    [
      'beside a frame that hangs over it',
      [
        { box: LEFT, index: 1, disposal: 2 },
        { box: [1, 0, 3, 2], index: 2 },
      ],
      [CLEAR, GREEN],
    ],
  ])('%s', async (_, frames, pixels) => {
    expect([...(await shown(gifOf(2, 1, frames), `page=${frames.length}`)).data]).toEqual(pixels.flat());
  });

  it('and keeps its size, though that is the size of a screen', async () => {
    const picture = await shown(gifOf(640, 480, [{ box: LEFT, index: 1 }]));
    expect([picture.width, picture.height, pixelAt(picture, 0, 0), pixelAt(picture, 9, 9)]).toEqual([
      640,
      480,
      RED,
      CLEAR,
    ]);
  });
});

describe('an SVG', () => {
  const svg = (body, root = '') =>
    `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8" ${root}>${body}</svg>`;
  const square = (attributes = '') => `<rect width="8" height="8" ${attributes}/>`;

  it.each(['webp', 'gif', 'avif', 'jpeg'])(
    'draws an embedded %s, whatever type it is given',
    async (format) => {
      const digits = (await flat([0, 102, 204]).toFormat(format, { quality: 100 }).toBuffer()).toString(
        'base64',
      );
      const image = `<image width="8" height="8" href="data:image/png;base64,${digits.replace(/.{20}/g, '$&&#10;')}"/>`;
      expectNear(await colourOf(svg(image)), [0, 102, 204, 255], 2);
    },
  );

  it('refuses embedded pictures that are vast', async () => {
    const image = `<image href="data:image/gif;base64,${gifOf(60_000, 60_000, [{ box: [0, 0, 1, 1], index: 1 }]).toString('base64')}"/>`;
    expectProblem(await service.upload('/resize', svg(image)), 413, 'too_costly', /pictures/);
  });

  it.each([
    ['on the root', `<style>:root{--a:red}rect{fill:var(--a)}</style>${square()}`],
    ['in an attribute', `<g style="--a:red">${square('fill="var(--a)"')}</g>`],
    [
      'through another',
      `<style>svg{--b:255;--a:rgb(var(--b),0,0)}</style>${square('style="fill:var(--a)"')}`,
    ],
    ['over its fallback', `<g style="--a:red">${square('style="fill:var(--a,blue)!important"')}</g>`],
    [
      'by its fallback, in a circle',
      `<g style="--a:var(--b);--b:var(--a)">${square('style="fill:var(--a, rgb(255,0,0))"')}</g>`,
    ],
    [
      'by the more specific rule',
      `<style>#i{--a:red}.c{--a:blue;fill:var(--a)}</style>${square('id="i" class="c"')}`,
    ],
    [
      'under a rule that wins',
      `<style>rect{--a:blue;fill:var(--a)}.c{fill:red}</style>${square('class="c"')}`,
    ],
    [
      'for a light screen',
      `<style><![CDATA[svg>rect{--a:red;fill:var(--a)}@media(prefers-color-scheme:dark){*{--a:blue!important}}]]></style>${square()}`,
    ],
    ['as missing', `<g fill="red">${square('style="fill:var(--none)"')}</g>`],
    [
      'on a use',
      `<defs><g id="s">${square('fill="var(--a,blue)"')}</g></defs><use href="#s" style="--a:red"/>`,
    ],
  ])('takes a variable %s', async (_, body) => expect(await colourOf(svg(body))).toEqual(RED));

  it('does not expand variables without end', async () => {
    const doubling = Array.from({ length: 60 }, (_, i) => `--v${i + 1}:var(--v${i}) var(--v${i})`).join(';');
    expect(await colourOf(svg(square('style="fill:var(--v60,red)"'), `style="--v0:a;${doubling}"`))).toEqual(
      RED,
    );
  });
});

describe('a TIFF', () => {
  const pixel = (tags, strip) => ({ tags: { 256: 1, 257: 1, 258: 8, ...tags }, strip });
  const [thumbnail, picture] = [flatRgb(2, 2, [0, 255, 0], { 254: 1 }), flatRgb(8, 6, [255, 0, 0])];

  it.each([
    [
      'an extra channel that is not alpha',
      [pixel({ 262: 2, 277: 4, 338: 0 }, [200, 60, 30, 0])],
      [200, 60, 30, 255],
    ],
    ['grey and such a channel', [pixel({ 262: 1, 277: 2, 338: 0 }, [99, 0])], [99, 99, 99, 255]],
    ['RGB with no photometric tag', [pixel({ 277: 3 }, [200, 60, 30])], [200, 60, 30, 255]],
    ['RGBA with none', [pixel({ 277: 4, 338: 2 }, [200, 60, 30, 51])], [200, 60, 30, 51]],
    ['a palette with none', [pixel({ 258: 1, 320: [0, 65535, 0, 0, 0, 0] }, [0x80])], RED],
    ['no inks and no such tag', [pixel({ 277: 4 }, [0, 0, 0, 0])], [255, 255, 255, 255]],
    ['its thumbnail first', [thumbnail, picture], RED],
    ['its picture under its thumbnail', [{ ...thumbnail, subs: [picture] }], RED],
  ])('is read with %s', async (_, pages, colour) => expectNear(await colourOf(tiffTree(pages)), colour));

  it('counts no reduced picture as a page', async () => {
    const file = tiffTree([thumbnail, picture, { ...thumbnail }, flatRgb(4, 4, [0, 0, 255])]);
    expect(await factsOf(file)).toMatchObject({ width: 8, height: 6, frames: 2 });
    expect(await colourOf(file, 'page=2')).toEqual(BLUE);
  });

  it.each([1, 500, 2 ** 31])('is read before a pointer to %i', async (end) => {
    expect(await colourOf(tiffTree([picture], end))).toEqual(RED);
  });

  it('is stretched to its paper if it is a fax, and not if it is a photograph', async () => {
    const resolution = { 282: 204, 283: 98 };
    const fax = tiffTree([
      pixel({ 256: 408, 257: 196, 258: 1, 262: 0, ...resolution }, Buffer.alloc(51 * 196)),
    ]);
    expect(await shown(fax, 'w=100')).toMatchObject({ width: 100, height: 100 });
    expect(await factsOf(fax)).toMatchObject({ width: 408, height: 408, density: 204 });
    expect(await factsOf(tiffTree([flatRgb(8, 6, [1, 2, 3], resolution)]))).toMatchObject({
      height: 6,
      verticalDensity: 98,
    });
  });
});

it("reads Xcode's PNG, with blue first and premultiplied", async () => {
  const file = pngOf([10, 20, 51, 51], {
    colourType: 6,
    first: [chunk('CgBI', be32(0x50002006))],
    deflate: deflateRawSync,
  });
  expect(await colourOf(file)).toEqual([255, 100, 50, 51]);
});

describe('a raw file', () => {
  const strongest = (colour) => colour.indexOf(Math.max(...colour.slice(0, 3)));
  const preview = (width, height) => flat([255, 255, 0], width, height).jpeg().toBuffer();

  it.each(['', 'w=16'])('is developed where its JPEG is small, for "%s"', async (query) => {
    const file = dngOf({ previews: [await preview(32, 24)] });
    expect(await factsOf(file)).toMatchObject({ format: 'camera-raw', width: 64, height: 48 });
    const picture = await shown(file, query);
    expect([0.25, 0.75].map((x) => strongest(pixelAt(picture, x * picture.width, 6)))).toEqual([0, 2]);
  });

  it('is turned as the camera was held', async () => {
    const picture = await shown(dngOf({ tags: { 274: { type: 3, count: 1, value: bytes(6, 0) } } }));
    expect([picture.width, strongest(pixelAt(picture, 9, 9)), strongest(pixelAt(picture, 9, 55))]).toEqual([
      48, 0, 2,
    ]);
  });

  it("gives the camera's JPEG of full size", async () => {
    const picture = await shown(dngOf({ previews: [await preview(16, 12), await preview(60, 44)] }));
    expect(picture.width).toBe(60);
    expectNear(pixelAt(picture, 9, 9), [255, 255, 0], 2);
  });

  it('is refused where it has neither', async () => {
    expectProblem(
      await service.upload('/resize', dngOf().subarray(0, -999)),
      422,
      'damaged_image',
      /cut short/,
    );
    const unknown = bytes('FUJIFILMCCD-RAW ', await preview(160, 120));
    expectProblem(
      await service.upload('/resize', unknown),
      422,
      'unsupported_content',
      /no JPEG of full size/,
    );
  });
});

describe('an icon', () => {
  const made = async () =>
    icoOf([
      maskedSquare(16, 8, [1], [[0, 0, 0, 0], [0, 0, 255, 0], Array(254 * 4).fill(0)]),
      await flat(BLUE, 64, 64).png().toBuffer(),
      maskedSquare(32, 24, [255, 255, 255]),
      maskedSquare(32, 32, [0, 255, 0, 51]),
    ]);

  it.each([
    ['', 64, BLUE],
    ['w=16', 16, RED],
    ['w=20', 20, [0, 255, 0, 51]],
    ['w=33', 33, BLUE],
    ['w=16&dpr=2', 32, [0, 255, 0, 51]],
    ['page=1', 16, RED],
    ['page=2&w=16', 16, BLUE],
  ])('gives for "%s" the entry that fits', async (query, width, colour) => {
    const picture = await shown(await made(), query);
    expect([picture.width, pixelAt(picture, 8, 8)]).toEqual([width, colour]);
  });

  it('takes its mask for alpha, and is described by its largest entry', async () => {
    expect((await colourOf(await made(), 'page=3'))[3]).toBe(0);
    expect(await factsOf(await made())).toMatchObject({ format: 'ico', width: 64, frames: 4 });
  });

  it('is written up to 256 pixels', async () => {
    const file = await service.resize(await made(), 'c=ico&w=256');
    expect([...file.subarray(0, 8)]).toEqual([0, 0, 1, 0, 1, 0, 0, 0]);
    expect(await decoded(file.subarray(file.readUInt32LE(18)))).toMatchObject({ width: 256, channels: 4 });
    expectProblem(await service.upload('/resize?c=ico&w=257', file), 400, 'invalid_parameter', /at most 256/);
  });
});

it('refuses ascii for a format with no plain form', async () => {
  expectProblem(
    await service.upload('/resize?c=pam&ascii', pngOf([1, 2, 3])),
    400,
    'invalid_parameter',
    /pbm, pgm, ppm, pnm/,
  );
});

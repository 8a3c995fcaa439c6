import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { decoded, painted, pixelAt, toSharp } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService();
const png = (raster) => toSharp(raster).png().toBuffer();
const result = async (file, query) => decoded(await service.resize(file, `c=png&${query}`));
const sizeOf = ({ width, height }) => `${width}x${height}`;

/** A ramp from 12,5 up to 42,25, on 60 by 40 pixels of `border`. */
const framed = (channels, type, border) =>
  painted(60, 40, channels, type, (x, y, c) =>
    x >= 12 && x < 42 && y >= 5 && y < 25 ? [x / 255, y / 255, 0, 1][c] : border(x, y, c),
  );
const onWhite = await png(framed(3, 'uint8', () => 1));

describe('trim', () => {
  it.each([
    ['white', 3, 'uint8', () => 1],
    ['noisy grey', 3, 'uint8', (x, y) => (200 + ((x * y) % 9)) / 255],
    ['16-bit white', 3, 'uint16', () => 1],
    ['transparency over any colour', 4, 'uint8', (x, _, c) => (c < 3 ? x % 2 : 0)],
  ])('removes %s, and leaves the pixels as they are', async (_, channels, type, border) => {
    const source = framed(channels, type, border);
    const trimmed = await result(await png(source), 'trim');
    expect([sizeOf(trimmed), pixelAt(trimmed, 0, 0), pixelAt(trimmed, 29, 19)]).toEqual([
      '30x20',
      pixelAt(source, 12, 5),
      pixelAt(source, 41, 24),
    ]);
  });

  it.each([
    ['trim=0', '30x20'],
    ['trim=255', '60x40'],
    ['trim=false', '60x40'],
    ['trim&w=15', '15x10'],
    ['trim&crop=0,0,50%25,100%25', '15x20'],
    ['trim&ratio=1', '20x20'],
  ])('with %s gives %s, and none of the border', async (query, size) => {
    const trimmed = await result(onWhite, query);
    expect(sizeOf(trimmed)).toBe(size);
    expect(pixelAt(trimmed, 0, 0)[2]).toBe(size === '60x40' ? 255 : 0);
  });

  it('follows the orientation, and draws a drawing afresh', async () => {
    const turned = await result(
      await sharp(onWhite).withMetadata({ orientation: 6 }).png().toBuffer(),
      'trim',
    );
    expect([sizeOf(turned), pixelAt(turned, 0, 0)]).toEqual(['20x30', [12, 24, 0]]);
    const svg =
      '<svg xmlns="http://www.w3.org/2000/svg" width="20" height="20"><rect x="2" y="3" width="10" height="5"/></svg>';
    const drawn = await result(svg, 'trim&w=100');
    expect([sizeOf(drawn), pixelAt(drawn, 0, 0)[3]]).toEqual(['100x50', 255]);
  });

  it('keeps all that any frame of an animation shows', async () => {
    const frames = [3, 9].map((at) =>
      png(painted(20, 10, 3, 'uint8', (x, y) => Number(x !== at || y !== 4))),
    );
    const gif = await sharp(await Promise.all(frames), { join: { animated: true } })
      .gif()
      .toBuffer();
    const { width, height, pages } = await sharp(
      await service.resize(gif, 'c=gif&trim&padding=1&pixelate=2&saturation=5'),
    ).metadata();
    expect([width, height, pages]).toEqual([9, 3, 2]);
  });
});

describe('sizes', () => {
  it.each([
    ['padding=2', '64x44'],
    ['padding=1,2', '64x42'],
    ['padding=1px 2px 3px 4px&r=90', '46x64'],
    ['w=30&dpr=2&padding=1', '62x42'],
    ['ar=1', '40x40'],
    ['ratio=3:1', '60x20'],
    ['ratio=16/9&w=32', '32x18'],
    ['ratio=0.5&h=100', '50x100'],
    ['ratio=0.5&h=100&enlarge=0', '20x40'],
    ['ratio=1&fit=contain', '60x60'],
    ['ratio=1&fit=inside&w=30', '30x20'],
    ['ratio=2&thumbnail=10', '10x5'],
    ['ratio=1&pct=50', '20x20'],
  ])('%s is %s', async (query, size) => {
    expect(sizeOf(await result(onWhite, query))).toBe(size);
  });

  it('ratio crops and does not stretch, and cannot have both sides', async () => {
    expect(pixelAt(await result(onWhite, 'ar=1'), 2, 5)).toEqual([12, 5, 0]);
    expectProblem(await service.upload('/resize?ar=1&w=1&h=2', onWhite), 400, 'invalid_parameter', /ratio/);
  });

  it('padding goes around the finished picture, in its own colour', async () => {
    const padded = await result(onWhite, 'padding=1,0,0,3&bg=0000ff80&invert&flip=h');
    expect([pixelAt(padded, 2, 1), pixelAt(padded, 3, 0), pixelAt(padded, 3, 1)]).toEqual([
      [0, 0, 255, 128],
      [0, 0, 255, 128],
      [0, 0, 0, 255],
    ]);
  });
});

describe.each([
  ['uint8', 255],
  ['uint16', 65535],
])('at %s', (type, white) => {
  const colours = [
    [0.8, 0.4, 0.2, 1],
    [0.2, 0.2, 0.6, 0.2],
    [1, 1, 1, 0],
    [0.4, 0, 0, 0.6],
  ];
  const source = png(painted(4, 1, 4, type, (x, _, c) => colours[x][c]));
  const levels = (fractions) => fractions.map((fraction) => Math.round(Math.min(1, fraction) * white));

  it.each([-100, -50, 100])('saturation=%i moves colours from their grey, and not alpha', async (percent) => {
    const grey = 0.299 * 0.8 + 0.587 * 0.4 + 0.114 * 0.2;
    const moved = [0.8, 0.4, 0.2].map((level) => Math.max(0, grey + (level - grey) * (1 + percent / 100)));
    const saturated = await result(await source, `saturation=${percent}`);
    expect([pixelAt(saturated, 0, 0), pixelAt(saturated, 1, 0)[3]]).toEqual([
      levels([...moved, 1]),
      0.2 * white,
    ]);
  });

  it('pixelate weighs colours by their alpha, and a cut block by what it has', async () => {
    const blocks = await result(await source, 'pixelate=3');
    const mean = levels([0.84 / 1.2, 0.44 / 1.2, 0.32 / 1.2, 0.4]);
    expect([0, 2, 3].map((x) => pixelAt(blocks, x, 0))).toEqual([mean, mean, levels(colours[3])]);
  });

  it('paint replaces pixels, alpha included', async () => {
    const dotted = await result(await source, 'paint=0,0:blue;1,0:rgb(255 0 0 / 40%25)&paint=0,0:lime');
    expect([0, 1, 3].map((x) => pixelAt(dotted, x, 0))).toEqual([
      levels([0, 1, 0, 1]),
      levels([1, 0, 0, 0.4]),
      levels(colours[3]),
    ]);
  });
});

describe('metadata', () => {
  const GPANO = {
    FullPanoWidthPixels: 360,
    FullPanoHeightPixels: 180,
    CroppedAreaImageWidthPixels: 60,
    CroppedAreaImageHeightPixels: 40,
    CroppedAreaLeftPixels: 100,
    CroppedAreaTopPixels: 50,
  };
  const fields = Object.entries(GPANO)
    .map(([name, value]) => `GPano:${name}="${value}"`)
    .join(' ');
  const xmp = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:GPano="http://ns.google.com/photos/1.0/panorama/" ${fields}/></rdf:RDF></x:xmpmeta>`;

  it.each([
    ['trim', [30, 20, 112, 55]],
    ['padding=1,2,3,4', [66, 44, 96, 49]],
    ['trim&padding=1,2,3,4&flip=h', [36, 24, 214, 54]],
    ['ratio=1', [40, 40, 110, 50]],
  ])('stays true under %s', async (query, area) => {
    const file = await service.resize(
      await sharp(onWhite).withXmp(xmp).png().toBuffer(),
      `c=png&m=all&${query}`,
    );
    const text = String((await sharp(file).metadata()).xmp);
    expect(Object.keys(GPANO).map((name) => Number(new RegExp(`${name}\\D+(\\d+)`).exec(text)[1]))).toEqual([
      360,
      180,
      ...area,
    ]);
  });
});

describe('paint with an index', () => {
  it("takes the given palette, or else the source's own", async () => {
    const indexed = await service.resize(onWhite, 'c=bmp&palette=white,black,f80,08f&paint=1,0:@3');
    const repainted = await result(indexed, 'paint=0,0:@2');
    expect([0, 1, 2].map((x) => pixelAt(repainted, x, 0))).toEqual([
      [255, 136, 0],
      [0, 136, 255],
      [255, 255, 255],
    ]);
  });

  it.each([
    ['paint=0,0:@0', /palette has 0 entries/],
    ['palette=red,blue&paint=0,0:@2', /palette has 2 entries/],
    ['paint=60,0:red', /outside/],
    ['paint=0:red', /x,y:colour/],
  ])('refuses %s', async (query, detail) => {
    expectProblem(await service.upload(`/resize?c=png&${query}`, onWhite), 400, 'invalid_parameter', detail);
  });
});

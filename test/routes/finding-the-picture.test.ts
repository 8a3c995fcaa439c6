import { describe, expect, it } from 'vitest';
import { decoded, inkBox, painted, toSharp } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { expectNear } from '../support/shown.ts';

const service = useService();

async function sizeOf(file, query) {
  const { width, height } = await decoded(await service.resize(file, `c=png&${query}`));
  return [width, height];
}

describe('trim', () => {
  it.each([
    ['a flat picture', () => 0.5],
    ['a varied picture', (x, y) => (x * y) / 216],
  ])('removes the transparent margin beside %s in the first corner', async (_, level) => {
    const raster = painted(30, 20, 4, 'uint8', (x, y, c) =>
      x < 18 && y < 12 ? (c === 3 ? 1 : level(x, y)) : 0,
    );
    expect(await sizeOf(await toSharp(raster).png().toBuffer(), 'trim')).toEqual([18, 12]);
  });

  it.each([1, 2, 3, 4, 5, 6, 7, 8])(
    'takes its colour from the displayed corner in orientation %i',
    async (orientation) => {
      const turned = await toSharp(painted(12, 12, 3, 'uint8', (x, y) => (x < 3 ? 1 : y / 24)))
        .withMetadata({ orientation })
        .png()
        .toBuffer();
      // The white strip is on the stored left, which holds the displayed corner in these four.
      const expected = { 1: [9, 12], 4: [9, 12], 5: [12, 9], 6: [12, 9] }[orientation] ?? [12, 12];
      expect(await sizeOf(turned, 'trim')).toEqual(expected);
    },
  );

  const icon = (box) =>
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${box}"><rect x="4.5" y="6.5" width="15" height="9"/></svg>`;

  it.each(['24 24', '20.4 16.6'])('measures a drawing of %s at the scale of the output', async (box) => {
    expectNear(await inkBox(await service.resize(icon(box), 'trim&w=512&c=png')), [0, 0, 512, 307], 2);
  });

  it('keeps whole pixels of a drawing that is not enlarged', async () => {
    expect(await sizeOf(icon('24 24'), 'trim')).toEqual([16, 10]);
  });
});

describe('position=attention', () => {
  it.each([
    ['black', [0, 0, 0], 4],
    ['navy', [0, 0, 0.2], 4],
    ['white', [1, 1, 1], 4],
    ['grey', [0.5], 2],
  ])('finds a %s logo on transparency', async (_, colour, channels) => {
    const isLogo = (x, y) => x >= 250 && x < 280 && y >= 30 && y < 60;
    const raster = painted(300, 100, channels, 'uint8', (x, y, c) => (isLogo(x, y) ? (colour[c] ?? 1) : 0));
    const query = 'w=100&h=100&fit=cover&position=attention&c=png&b=32';
    const { data } = await decoded(await service.resize(await toSharp(raster).png().toBuffer(), query));
    expect(data.filter((alpha, i) => i % 4 === 3 && alpha > 128)).toHaveLength(900);
  });
});

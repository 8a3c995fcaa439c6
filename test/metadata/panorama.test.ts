import { describe, expect, it } from 'vitest';
import { detectPanorama } from '../../src/metadata/panorama.ts';
import { carry, geometryOf, gpano, propertiesOf, xmpBlock } from './samples.ts';

const FULL = [4000, 2000];
const SPHERE = gpano(FULL, [0, 0, 4000, 2000]);
const TYPE_ALONE = xmpBlock('GPano:ProjectionType="equirectangular"');

it.each([
  ['a whole sphere', SPHERE, [4000, 2000], 'wrap top bottom'],
  ['a sphere whose sizes are stale', SPHERE, [1001, 500], 'wrap top bottom'],
  ['a band', gpano(FULL, [0, 400, 4000, 1200]), [4000, 1200], 'wrap'],
  ['the upper part', gpano(FULL, [0, 0, 4000, 1200]), [4000, 1200], 'wrap top'],
  ['the lower part', gpano(FULL, [0, 800, 4000, 1200]), [2000, 600], 'wrap bottom'],
  ['a slice from pole to pole', gpano(FULL, [0, 0, 3990, 2000]), [3990, 2000], ''],
  ['a cylinder', gpano(FULL, [0, 0, 4000, 2000], 'GPano:ProjectionType="cylindrical"'), [4000, 2000], 'wrap'],
  ['another projection', gpano(FULL, [0, 0, 4000, 2000], 'GPano:ProjectionType="cubemap"'), [4000, 2000], ''],
  ['a sphere since cut at the top or bottom', SPHERE, [4000, 1500], 'wrap'],
  ['a sphere since cut at the sides', SPHERE, [3000, 2000], ''],
  ['a projection type alone, at 2 to 1', TYPE_ALONE, [600, 300], 'wrap top bottom'],
  ['a projection type alone, at another shape', TYPE_ALONE, [600, 400], ''],
  ['XMP without GPano', xmpBlock('xmp:Rating="1"'), [600, 300], ''],
  ['no XMP', undefined, [600, 300], ''],
])('finds the edges of %s', (_, xmp, [width, height], expected) => {
  const edges = detectPanorama({ xmp }, { width, height });
  expect(
    Object.keys(edges)
      .filter((edge) => edges[edge])
      .join(' '),
  ).toBe(expected);
});

describe('GPano after resizing', () => {
  const fieldsAfter = async (xmp, geometry, options?) => {
    const { blocks } = carry({ xmp }, geometry, options);
    return blocks.xmp && (await propertiesOf(blocks.xmp)).GPano;
  };
  const FIELDS = [
    'FullPanoWidth',
    'FullPanoHeight',
    'CroppedAreaLeft',
    'CroppedAreaTop',
    'CroppedAreaImageWidth',
    'CroppedAreaImageHeight',
  ];
  const PARTIAL = gpano(FULL, [400, 200, 2000, 1000]);

  it.each([
    ['a sphere', SPHERE, geometryOf(FULL, [1000, 500]), [1000, 500, 0, 0, 1000, 500]],
    ['unequal scales', PARTIAL, geometryOf([2000, 1000], [1000, 250]), [2000, 500, 200, 50, 1000, 250]],
    ['stale sizes', PARTIAL, geometryOf([1000, 500], [500, 250]), [1000, 500, 100, 50, 500, 250]],
    [
      'a crop',
      PARTIAL,
      geometryOf([2000, 1000], [500, 250], { crop: [100, 300, 1000, 500] }),
      [2000, 1000, 250, 250, 500, 250],
    ],
    [
      'a crop across the seam',
      SPHERE,
      geometryOf(FULL, [500, 1000], { crop: [-400, 0, 1000, 2000] }),
      [2000, 1000, 1800, 0, 500, 1000],
    ],
    [
      'padding',
      PARTIAL,
      geometryOf([2000, 1000], [200, 100], { canvas: [0, 10, 200, 120] }),
      [400, 200, 40, 10, 200, 120],
    ],
    [
      'a half turn',
      PARTIAL,
      geometryOf([2000, 1000], [200, 100], { rotate: 180 }),
      [400, 200, 160, 80, 200, 100],
    ],
    [
      'a quarter turn',
      PARTIAL,
      geometryOf([2000, 1000], [200, 100], { rotate: 90 }),
      [200, 400, 80, 40, 100, 200],
    ],
    [
      'a sphere stored on its side',
      SPHERE,
      geometryOf([2000, 4000], [400, 200], { orientation: 6 }),
      [400, 200, 0, 0, 400, 200],
    ],
    [
      'a sphere shown on its side',
      SPHERE,
      geometryOf(FULL, [200, 400], { orientation: 6, rotate: -90 }),
      [400, 200, 0, 0, 400, 200],
    ],
    [
      'rounding at the pole',
      gpano(FULL, [0, 1002, 4000, 998]),
      geometryOf([4000, 998], [1000, 250]),
      [1000, 501, 0, 251, 1000, 250],
    ],
    [
      'a projection type alone',
      TYPE_ALONE,
      geometryOf(FULL, [100, 100], { crop: [0, 0, 1000, 1000] }),
      [400, 200, 0, 0, 100, 100],
    ],
  ])('is right for %s', async (_, xmp, geometry, expected) => {
    const values = await fieldsAfter(xmp, geometry);
    expect(FIELDS.map((name) => values[`${name}Pixels`])).toEqual(expected);
  });

  it('turns the heading when the seam moves', async () => {
    const xmp = gpano(FULL, [0, 0, 4000, 2000], 'GPano:PoseHeadingDegrees="300"');
    const values = await fieldsAfter(xmp, geometryOf(FULL, [400, 200], { crop: [1000, 0, 4000, 2000] }));
    expect(values).toMatchObject({ CroppedAreaLeftPixels: 0, PoseHeadingDegrees: 30 });
  });

  it('scales the valid interior', async () => {
    const sides = { Left: 100, Top: 40, Width: 3000, Height: 1900 };
    const more = Object.entries(sides).map(
      ([side, value]) => `GPano:LargestValidInteriorRect${side}="${value}"`,
    );
    const values = await fieldsAfter(
      gpano(FULL, [0, 0, 4000, 2000], more.join(' ')),
      geometryOf(FULL, [400, 200]),
    );
    expect(Object.keys(sides).map((side) => values[`LargestValidInteriorRect${side}`])).toEqual([
      10, 4, 300, 190,
    ]);
  });

  it('tells viewers that a picture on its side is no sphere', async () => {
    expect((await fieldsAfter(SPHERE, geometryOf(FULL, [400, 200], { rotate: 90 }))).UsePanoramaViewer).toBe(
      false,
    );
  });

  it('goes when no values could be true', async () => {
    expect(await fieldsAfter(SPHERE, geometryOf(FULL, [400, 200], { angle: 10 }))).toBeUndefined();
    expect(
      await fieldsAfter(SPHERE, geometryOf(FULL, [400, 200], { canvas: [0, 100, 400, 400] })),
    ).toBeUndefined();
  });

  it('is all that is kept for a panorama without metadata', async () => {
    const xmp = gpano(FULL, [0, 0, 4000, 2000], 'xmp:Rating="5"');
    const options = { mode: 'none', keepProfile: false };
    expect(carry({ xmp }, geometryOf(FULL, [400, 200]), options).blocks).toEqual({});
    const { blocks } = carry({ xmp }, geometryOf(FULL, [400, 200]), { ...options, keepPanorama: true });
    const { xmlns: _, ...groups } = await propertiesOf(blocks.xmp);
    expect(Object.keys(groups)).toEqual(['GPano']);
  });
});

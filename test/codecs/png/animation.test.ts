import { describe, expect, it } from 'vitest';
import { png } from '../../../src/codecs/png/index.ts';
import { expectCutsRefused, readPage } from '../../support/readers.ts';
import { apngOf } from '../builders/apng.ts';

const [BACKGROUND, PREVIOUS] = [1, 2];
const [RED, BLUE, CLEAR] = [
  [255, 0, 0, 255],
  [0, 0, 255, 255],
  [0, 0, 0, 0],
];

const played = async (file) =>
  (await readPage(png, file, 0, { allFrames: true })).frames.map(({ data }) => [...data]);

describe('an animated PNG', () => {
  const file = apngOf([
    { pixels: [RED, RED] },
    { pixels: [[0, 0, 255, 51]], left: 1, blend: 1, disposal: PREVIOUS, delay: [7, 0] },
    { pixels: [BLUE], disposal: BACKGROUND },
    { pixels: [[0, 0, 255, 51]], left: 1 },
  ]);
  const expected = [
    [...RED, ...RED],
    [...RED, 204, 0, 51, 255],
    [...BLUE, ...RED],
    [...CLEAR, 0, 0, 255, 51],
  ];

  it('gives its frames, delays and loop count in the header', async () => {
    const { header } = await png.reader.open(file, 0);
    expect(header).toMatchObject({ frames: 4, animation: { delays: [100, 70, 100, 100], loop: 3 } });
  });

  it('blends, replaces and disposes as the specification says', async () => {
    expect(await played(file)).toEqual(expected);
  });

  it.each([0, 1, 2, 3])('gives frame %i alone', async (page) => {
    expect([...(await readPage(png, file, page)).raster.data]).toEqual(expected[page]);
  });

  it('leaves out a picture that is no part of the animation', async () => {
    const covered = apngOf([{ pixels: [RED, RED] }, { pixels: [BLUE] }], { cover: [BLUE, BLUE] });
    expect(await played(covered)).toEqual([expected[0], expected[2]]);
    expect(await played(apngOf([{ pixels: [RED, RED] }], { cover: [BLUE, BLUE] }))).toEqual([expected[0]]);
  });

  it('gains alpha only where opaque frames leave a hole', async () => {
    const grey = (disposal) => apngOf([{ pixels: [1, 2], disposal }, { pixels: [3] }], { colourType: 0 });
    expect((await played(grey(0)))[1]).toEqual([3, 2]);
    expect((await played(grey(BACKGROUND)))[1]).toEqual([3, 255, 0, 0]);
  });

  it('falls back to its ordinary picture when the animation breaks the rules', async () => {
    const outside = apngOf([{ pixels: [RED, RED] }, { pixels: [BLUE], left: 2 }]);
    const miscounted = apngOf([{ pixels: [RED, RED] }, { pixels: [BLUE] }], { count: 3 });
    for (const broken of [outside, miscounted]) expect(await played(broken)).toEqual([expected[0]]);
  });

  it('refuses damage', async () => {
    await expectCutsRefused(png, file);
  });
});

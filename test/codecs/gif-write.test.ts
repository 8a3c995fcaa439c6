import fc from 'fast-check';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { encodeGif } from '../../src/codecs/gif/write.ts';
import { seededRandom } from '../support/images.ts';

const CLEAR = [0, 0, 0, 0];
const colours = (count) => Array.from({ length: count }, (_, i) => [i, 255 - i, (i * 91) % 256, 255]);

function frame(width, height, palette, paint) {
  const data = new Uint8Array(width * height).map((_, i) => paint(i % width, Math.floor(i / width)));
  return { width, height, channels: 1, palette, data };
}

async function expectShown(frames, settings = {}) {
  const file = encodeGif(frames, settings);
  const shown = await sharp(file, { animated: true, failOn: 'warning' }).ensureAlpha().raw().toBuffer();
  const expected = frames.flatMap(({ data, palette }) =>
    [...data].flatMap((index) => (palette[index][3] ? palette[index] : CLEAR)),
  );
  expect(shown.equals(Buffer.from(expected))).toBe(true);
  return file;
}

const animated = (frames, loop = 0) => ({ animation: { delays: frames.map((_, i) => 20 + 10 * i), loop } });

describe('the GIF writer', () => {
  it('keeps every colour exactly, at any size and palette length, plain or interlaced', async () => {
    const side = fc.integer({ min: 1, max: 40 });
    await fc.assert(
      fc.asyncProperty(
        side,
        side,
        fc.integer({ min: 1, max: 256 }),
        fc.boolean(),
        async (width, height, count, progressive) => {
          const random = seededRandom(count);
          await expectShown([frame(width, height, colours(count), () => random() * count)], { progressive });
        },
      ),
    );
  });

  it.each([2, 256])('starts its table afresh in long noise of %i colours', async (count) => {
    const random = seededRandom(1);
    await expectShown([frame(300, 300, colours(count), () => random() * count)]);
  });

  it('merges clear entries', async () => {
    await expectShown([frame(4, 1, [...colours(2), CLEAR, [9, 9, 9, 0]], (x) => x)]);
  });

  it.each([200, 256])('stores only what changes between frames of %i colours', async (count) => {
    const ground = (x, y) => (x * x * 7 + y * y * y) % count;
    const frames = [3, 9, 9, 30].map((at) =>
      frame(64, 64, colours(count), (x, y) => (x === at && y > at && y < at + 4 ? 1 : ground(x, y))),
    );
    const file = await expectShown(frames, animated(frames));
    expect(file.length).toBeLessThan(1.3 * encodeGif([frames[0]], {}).length);
  });

  it('lets a pixel turn clear again, and each frame have its own palette', async () => {
    const frames = [
      frame(5, 5, colours(3), () => 2),
      frame(5, 5, [CLEAR, [7, 8, 9, 255]], (x) => x % 2),
      frame(5, 5, [CLEAR], () => 0),
    ];
    await expectShown(frames, animated(frames));
  });

  it('shows any run of frames exactly, whichever pixels stay, change or turn clear', async () => {
    const blot = fc.tuple(...[8, 8, 8, 8, 5].map((max) => fc.nat(max)));
    await fc.assert(
      fc.asyncProperty(
        fc.array(blot, { minLength: 2, maxLength: 8 }),
        fc.boolean(),
        async (blots, progressive) => {
          const frames = blots.map((_, i) => {
            const covers =
              (x, y) =>
              ([left, top, width, height]) =>
                x >= left && x < left + width && y >= top && y < top + height;
            const palette = [CLEAR, ...colours(5 + (i % 2))];
            return frame(
              12,
              11,
              palette,
              (x, y) => blots.slice(0, i + 1).findLast(covers(x, y))?.[4] ?? (x + y) % 3,
            );
          });
          await expectShown(frames, { ...animated(frames), progressive });
        },
      ),
    );
  });

  it.each([0, 1, 3])('keeps the delays, and a count of %i plays', async (loop) => {
    const frames = [0, 1].map((index) => frame(2, 2, colours(2), () => index));
    expect(await sharp(encodeGif(frames, animated(frames, loop))).metadata()).toMatchObject({
      delay: [20, 30],
      loop,
    });
  });
});

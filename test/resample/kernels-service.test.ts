import { describe, expect, it } from 'vitest';
import { KERNELS } from '../../src/resample/kernels.ts';
import { exactResize, worstError } from '../support/exact-resize.ts';
import { decoded, noise, painted, pixelAt, toSharp } from '../support/images.ts';
import { useService } from '../support/service.ts';

const service = useService();

const resized = async (source, query) =>
  decoded(await service.resize(await toSharp(source).png().toBuffer(), `c=png&${query}`));

const distinct = ({ data }) => [...new Set(data)].sort((a, b) => a - b);

describe('the quality parameters of /resize', () => {
  it.each(Object.keys(KERNELS).filter((name) => name !== 'nearest'))(
    'filters a 16-bit sphere with %s, shifted',
    async (kernel) => {
      const source = noise(41, 20, 3, 'uint16');
      const output = await resized(source, `w=17&h=9&k=${kernel}&p=hwvp&shift=2.3,-0.6`);
      const options = {
        kernel: KERNELS[kernel],
        edges: { x: 'wrap', y: 'pinch' },
        shift: { x: 2.3, y: -0.6 },
      };
      expect(worstError(output, exactResize(source, 17, 9, options))).toBeLessThan(1);
    },
  );

  it('reduces a checkerboard to 188 in linear light', async () => {
    const board = painted(64, 64, 3, 'uint8', (x, y) => (x + y) % 2);
    expect(distinct(await resized(board, 'w=16&p=hwvw&linear=true'))).toEqual([188]);
    expect(pixelAt(await resized(board, 'w=32&linear'), 16, 16)).toEqual([188, 188, 188]);
  });

  it('spreads the levels of depth over the whole range', async () => {
    const ramp = painted(256, 4, 3, 'uint8', (x) => x / 255);
    expect(distinct(await resized(ramp, 'w=128&depth=2'))).toEqual([0, 85, 170, 255]);
  });

  it.each([30, 100, 200])('keeps a grey of %i with dither=fs, overall and along each edge', async (grey) => {
    const output = await resized(
      painted(400, 400, 3, 'uint8', () => grey / 255),
      'w=200&depth=2&dither=fs',
    );
    const mean = (left, top, width, height) => {
      let sum = 0;
      for (let i = 0; i < width * height; i++)
        sum += pixelAt(output, left + (i % width), top + Math.floor(i / width))[1];
      return sum / (width * height);
    };
    expect(distinct(output)).toHaveLength(2);
    expect(mean(0, 0, 200, 200)).toBeCloseTo(grey, 1);
    for (const edge of [mean(0, 0, 200, 4), mean(0, 196, 200, 4), mean(0, 0, 4, 200), mean(196, 0, 4, 200)]) {
      expect(Math.abs(edge - grey)).toBeLessThan(2);
    }
  });
});

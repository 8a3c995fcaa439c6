import { describe, expect, it } from 'vitest';
import { KERNELS } from '../../src/resample/kernels.ts';
import { resample } from '../../src/resample/resample.ts';
import { maxDifference, painted, pixelAt } from '../support/images.ts';

const wrapped = { x: 'wrap', y: 'wrap' };

const distinct = ({ data }) => [...new Set(data)];

const checkerboard = (channels, type) => painted(96, 96, channels, type, (x, y) => (x + y) % 2);

describe('linear light', () => {
  // Half the light is 1.055 × 0.5^(1/2.4) − 0.055 = 0.73536 of white: 187.52 in 8 bits, 48191.6 in 16.
  it.each(Object.keys(KERNELS).filter((name) => name !== 'nearest'))(
    'reduces a checkerboard to 188 with %s',
    (kernel) => {
      const options = { kernel, edges: wrapped, linear: true };
      for (const side of [48, 24, 12]) {
        expect(distinct(resample(checkerboard(3, 'uint8'), { width: side, height: side }, options))).toEqual([
          188,
        ]);
      }
    },
  );

  it('does so at 16 bits too, where the default averages the stored values', () => {
    const reduce = (linear) =>
      resample(checkerboard(1, 'uint16'), { width: 48, height: 48 }, { edges: wrapped, linear });
    expect(distinct(reduce(true))).toEqual([48192]);
    for (const value of distinct(reduce(false))) expect(Math.abs(value - 32767.5)).toBe(0.5);
  });

  // Reductions of different strength take different ring formats, and alpha takes yet another path.
  it.each([
    [3, 4, 9],
    [3, 12, 5],
    [1, 200, 2],
    [4, 12, 5],
  ])('returns every 8-bit level: %i channels, from %i pixels to %i', (channels, from, to) => {
    for (let level = 0; level < 256; level++) {
      const flat = (side) =>
        painted(side, side, channels, 'uint8', (_x, _y, c) => (c === 3 ? 0.4 : level / 255));
      const { data } = resample(flat(from), { width: to, height: to }, { linear: true });
      expect(data).toEqual(flat(to).data);
    }
  });

  it('returns every 16-bit level', () => {
    const levels = {
      width: 65536,
      height: 3,
      channels: 1,
      data: new Uint16Array(3 * 65536).map((_, i) => i % 65536),
    };
    const { data } = resample(levels, { width: 65536, height: 1 }, { linear: true });
    expect(maxDifference(data, levels.data.subarray(0, 65536))).toBe(0);
  });

  it.each([
    ['uint8', 255],
    ['uint16', 65535],
  ])('keeps every step of a dark %s gradient, at an even width', (type, white) => {
    const ramp = painted(32 * 20, 8, 3, type, (x) => Math.floor(x / 20) / white);
    const output = resample(ramp, { width: 32 * 5, height: 3 }, { linear: true });
    for (let x = 0; x < output.width; x++) expect(pixelAt(output, x, 1)[1]).toBe(Math.floor(x / 5));
  });

  it('leaves alpha linear, and weighs light by it', () => {
    // Opaque white beside black that is a third opaque: 3/4 of the light, under 2/3 alpha.
    const pair = { width: 2, height: 1, channels: 2, data: Uint8Array.of(255, 255, 0, 85) };
    const light = Math.round(255 * (1.055 * 0.75 ** (1 / 2.4) - 0.055));
    expect([...resample(pair, { width: 1, height: 1 }, { linear: true }).data]).toEqual([light, 170]);
  });
});

import { describe, expect, it } from 'vitest';
import { resample } from '../../src/resample/resample.ts';
import { exactResize, worstError } from '../support/exact-resize.ts';
import { noise, painted } from '../support/images.ts';

describe('resample', () => {
  it('reads and writes rows with any stride, and leaves the gaps alone', () => {
    const tight = noise(13, 9, 3, 'uint16');
    const padded = new Uint16Array(1 + 8 * 50 + 39).fill(9999).subarray(1);
    for (let y = 0; y < 9; y++) padded.set(tight.data.subarray(y * 39, (y + 1) * 39), y * 50);
    const data = new Uint8Array(3 * 17 + 15).fill(7);

    resample({ ...tight, data: padded, stride: 50 }, { width: 5, height: 4, data, stride: 17 });

    const pixels = data.filter((_, i) => i % 17 < 15);
    expect(worstError({ data: pixels, channels: 3 }, exactResize(tight, 5, 4))).toBeLessThan(0.51);
    expect([...data.filter((_, i) => i % 17 >= 15)]).toEqual(Array(6).fill(7));
  });

  it("takes sizimg's kernel names", () => {
    const source = noise(9, 9);
    const result = resample(source, { width: 4, height: 4 }, { kernel: 'g' });
    expect(worstError(result, exactResize(source, 4, 4, { kernel: 'gaussian' }))).toBeLessThan(0.6);
  });

  it('shifts by fractions of a pixel', () => {
    const source = noise(30, 20, 1, 'uint16');
    const options = { shift: { x: 1000.25, y: -0.4 }, edges: { x: 'wrap' } };
    const result = resample(source, { width: 30, height: 11 }, options);
    expect(worstError(result, exactResize(source, 30, 11, options))).toBeLessThan(0.6);
  });

  it('repeats the edge pixel where a shift uncovers a plain edge', () => {
    const ramp = painted(6, 1, 1, 'uint8', (x) => (10 + 10 * x) / 255);
    const shifted = (x) => [...resample(ramp, { width: 6, height: 1 }, { shift: { x } }).data];
    expect(shifted(2)).toEqual([10, 10, 10, 20, 30, 40]);
    expect(shifted(-50)).toEqual([60, 60, 60, 60, 60, 60]);
  });

  it.each([
    [{ channels: 5 }, {}, {}, /1 to 4 channels/],
    [{ height: 5 }, {}, {}, /must hold 60 samples, not 48/],
    [{ stride: 11 }, {}, {}, /stride must be at least 12/],
    [{ data: new Int16Array(48) }, {}, {}, /Uint8Array, Uint16Array, Float32Array or Float64Array/],
    [{}, { width: 0.5 }, {}, /whole numbers/],
    [{}, { type: 'int8' }, {}, /uint8, uint16, float32/],
    [{}, {}, { kernel: 'toString' }, /lanczos3/],
    [{}, {}, { edges: { x: 'loop' } }, /none, wrap, pinch/],
    [{}, {}, { shift: { x: Number.NaN } }, /finite/],
    [{}, {}, { shift: [0.5, 0] }, /shift must be an object/],
    [{}, {}, { edges: 'hwvp' }, /edges must be an object/],
    [{}, {}, { panorama: 'hw' }, /kernel, edges, linear/],
  ])('names what is wrong with %j %j %j', (source, target, options, message) => {
    expect(() =>
      resample({ ...noise(4, 4), ...source }, { width: 2, height: 2, ...target }, options),
    ).toThrow(message);
  });
});

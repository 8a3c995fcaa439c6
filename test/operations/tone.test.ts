import { describe, expect, it } from 'vitest';
import { drago, exceedsWhite } from '../../src/operations/drago.ts';
import { adjustTone } from '../../src/operations/tone.ts';
import { maxDifference, noise, painted } from '../support/images.ts';

const pixel = (samples, array = Uint8Array) => ({
  width: 1,
  height: 1,
  channels: samples.length,
  data: array.from(samples),
});
const toned = (samples, tone, array?) => [...adjustTone(pixel(samples, array), tone).data];
const halving = Array.from({ length: 256 }, (_, level) => level / 2);

describe('adjustTone', () => {
  it.each([
    [{ gamma: 2.2 }, [16, 64, 128], [72, 136, 186]],
    [{ contrast: 30 }, [64, 100, 200], [45, 92, 222]],
    [{ contrast: -100 }, [0, 77, 255], [128, 128, 128]],
    [{ brightness: 50 }, [10, 100, 200], [15, 150, 255]],
    [{ invert: true }, [0, 100, 255], [255, 155, 0]],
    [{ curve: halving }, [0, 100, 254], [0, 50, 127]],
    [{ contrast: 100, brightness: -50, invert: true }, [0, 148, 254], [255, 171, 128]],
  ])('follows the formula for case %#, and keeps alpha', (tone, from, to) => {
    expect(toned([...from, 77], tone)).toEqual([...to, 77]);
    expect(toned([from[1], 77], tone)).toEqual([to[1], 77]);
  });

  it('uses all 16 bits', () => {
    const samples = [1, 1000, 40001];
    expect(toned(samples, { gamma: 2 }, Uint16Array)).toEqual(
      samples.map((v) => Math.round(Math.sqrt(v * 65535))),
    );
    expect(toned([2, 1000, 40002], { curve: halving }, Uint16Array)).toEqual([1, 500, 20001]);
    expect(toned([128 * 257], { contrast: 80 }, Uint16Array)).toEqual([128 * 257]);
  });

  it.each([
    ['uint8', 255],
    ['uint16', 65535],
  ])('gives every %s level its value in a large picture', (type, white) => {
    const levels = painted(white + 1, 2, 1, type, (x) => x / white);
    const expected = levels.data.map((level) => Math.round(Math.sqrt(level * white)));
    expect(maxDifference(adjustTone(levels, { gamma: 2 }).data, expected)).toBe(0);
  });

  it('adjusts float samples', () => {
    expect(toned([0.25, 0, 1], { gamma: 2 }, Float32Array)).toEqual([0.5, 0, 1]);
  });

  it('rounds once, however many adjustments there are', () => {
    const doubling = halving.map((level) => level * 4);
    expect(toned([1, 3, 101], { brightness: -50, curve: doubling })).toEqual([1, 3, 101]);
  });

  it('gives a picture the channel that its curve names', () => {
    expect(toned([100], { curve: halving, curveChannel: 'g' })).toEqual([100, 50, 100]);
    expect(toned([100], { curve: halving, curveChannel: 'a' })).toEqual([100, 128]);
  });

  it('does no work for neutral settings', () => {
    const picture = noise(2, 2);
    expect(adjustTone(picture, { gamma: 1, contrast: 0, brightness: 0, invert: false })).toBe(picture);
  });
});

describe('drago', () => {
  const decades = painted(7, 1, 1, 'float32', (x) => 10 ** (x - 3));

  it('takes the brightest pixel to white, and keeps six decades apart', () => {
    const levels = [...drago(decades).data].map((value) => Math.round(value * 255));
    expect(levels.at(-1)).toBe(255);
    for (let i = 1; i < levels.length; i++) expect(levels[i]).toBeGreaterThan(levels[i - 1]);
  });

  it("follows the paper's formula at the mean luminance", () => {
    const shown =
      Math.log(2) / Math.log(2 + 8 * 0.001 ** (Math.log(0.85) / Math.log(0.5))) / Math.log10(1001);
    expect(drago(decades).data[3]).toBeCloseTo(1.099 * shown ** (0.9 / 2.2) - 0.099, 2);
  });

  it('is not thrown by hidden, infinite, negative or NaN samples', () => {
    const extra = [1e9, 0, Number.POSITIVE_INFINITY, 1];
    const plain = [0.5, 1, 4, 0.5];
    const map = (samples) => [
      ...drago({ width: samples.length / 2, height: 1, channels: 2, data: Float32Array.from(samples) }).data,
    ];
    expect(map([...plain, ...extra])).toEqual([...map(plain), 1, 0, 1, 1]);
    expect(map([-2, 1, Number.NaN, 1, 3, 1]).slice(0, 4)).toEqual([0, 1, 0, 1]);
  });

  it('is called for by colour above white, not by alpha', () => {
    expect(exceedsWhite(pixel([1, 1, 1.05], Float32Array))).toBe(true);
    expect(exceedsWhite(pixel([1, 1, 1.001], Float32Array))).toBe(false);
    expect(exceedsWhite(pixel([1, 1, 1, 2], Float32Array))).toBe(false);
  });
});

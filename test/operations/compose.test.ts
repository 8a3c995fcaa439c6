import { describe, expect, it } from 'vitest';
import { extractChannel, replaceChannel } from '../../src/operations/channels.ts';
import { overlay } from '../../src/operations/layer.ts';
import { painted } from '../support/images.ts';

const pixel = (samples, array = Uint8Array) => ({
  width: 1,
  height: 1,
  channels: samples.length,
  data: array.from(samples),
});
const samplesOf = ({ data }) => [...data];

describe('channels', () => {
  it.each([
    [
      [1, 2, 3, 4],
      [1, 2, 3, 4],
    ],
    [
      [1, 2, 3],
      [1, 2, 3, 65535],
    ],
    [
      [7, 9],
      [7, 7, 7, 9],
    ],
    [[7], [7, 7, 7, 65535]],
  ])('extracts each channel of %j', (samples, expected) => {
    expect(
      [...'rgba'].flatMap((name) => samplesOf(extractChannel(pixel(samples, Uint16Array), name))),
    ).toEqual(expected);
  });

  it.each([
    [[1, 2, 3], 'g', [1, 99, 3]],
    [[1, 2, 3], 'a', [1, 2, 3, 99]],
    [[7], 'a', [7, 99]],
    [[7, 9], 'b', [7, 7, 99, 9]],
  ])('in %j replaces %s', (samples, name, expected) => {
    const source = pixel(samples);
    expect(samplesOf(replaceChannel(source, name, pixel([99])))).toEqual(expected);
    expect(samplesOf(source)).toEqual(samples);
  });

  it('takes the grey of a colour plane, at the depth of the picture', () => {
    expect(samplesOf(replaceChannel(pixel([1, 2, 3], Uint16Array), 'r', pixel([9, 9, 9])))).toEqual([
      9 * 257,
      2,
      3,
    ]);
  });
});

describe('overlay', () => {
  const over = (base, top, opacity = 1) => samplesOf(overlay(base, top, { x: 0, y: 0, opacity }));

  it('blends by its alpha times the opacity', () => {
    expect(over(pixel([0, 100, 200]), pixel([200, 200, 0]), 0.25)).toEqual([50, 125, 150]);
    expect(over(pixel([0, 100, 200]), pixel([200, 200, 0, 51]), 0.5)).toEqual([20, 110, 180]);
  });

  it('takes no colour from what is clear', () => {
    expect(over(pixel([255, 0, 0, 0]), pixel([0, 0, 255, 100]))).toEqual([0, 0, 255, 100]);
    expect(over(pixel([9, 8, 7, 0]), pixel([0, 0, 255, 0]))).toEqual([9, 8, 7, 0]);
    expect(over(pixel([0, 102]), pixel([210]), 0.5)).toEqual([150, 179]);
  });

  it('mixes depths, and brings colour to a grey picture', () => {
    expect(over(pixel([5], Uint16Array), pixel([1, 2, 255]))).toEqual([257, 514, 65535]);
  });

  it.each([
    [-1, -1, '100000000'],
    [2, 1, '000001001'],
    [3, 0, '000000000'],
    [-50, 1e9, '000000000'],
  ])('is cut off at the edges when placed at %i, %i', (x, y, expected) => {
    const [base, top] = [painted(3, 3, 1, 'uint8', () => 0), painted(2, 2, 1, 'uint8', () => 1 / 255)];
    expect(overlay(base, top, { x, y, opacity: 1 }).data.join('')).toBe(expected);
    expect(base.data.join('')).toBe('000000000');
  });
});

import { expect, it } from 'vitest';
import { detectFaces, searchedSize } from '../../src/faces/detect.ts';
import { readModel } from '../../src/faces/model.ts';
import { Network } from '../../src/faces/network.ts';
import { maxDifference, noise, painted } from '../support/images.ts';
import { runPlainly } from './plain.ts';

const model = readModel();
const network = new Network(model, 96 * 64);

it.each([
  [96, 32],
  [64, 96],
])('runs the model as its plain twin does, at %i by %i', (width, height) => {
  const input = noise(width, height, 3, 'float32').data.map((level) => 2 * level - 1);
  const expected = runPlainly(model, input, { width, height });
  const cells = network.run(input, { width, height });
  const all = Array.from({ length: cells.width * cells.height }, (_, cell) => cell);
  expect(maxDifference(all.map(cells.scoreAt), expected.scores)).toBeLessThan(1e-3);
  expect(
    maxDifference(
      all.flatMap((cell) => [...cells.boxAt(cell)]),
      expected.boxes,
    ),
  ).toBeLessThan(1e-2);
  expect(new Set(expected.scores).size).toBe(all.length);
});

it('finds no face in a flat picture of any shape', () => {
  const ratios = [1, 1.05, 1.17, 1.33, 1.4, 1.56, 2.2, 3, 3.7, 3.9, 20, 5000];
  for (const shape of ratios.flatMap((ratio) => [
    { width: ratio, height: 1 },
    { width: 1, height: ratio },
  ])) {
    const { width, height } = searchedSize(shape);
    expect(
      detectFaces(
        painted(width, height, 1, 'uint8', () => 0.4),
        shape,
      ),
    ).toEqual([]);
  }
});

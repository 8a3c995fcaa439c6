import { describe, expect, it } from 'vitest';
import { blendOver } from '../../src/operations/blend.ts';
import { withChannels, withSampleType } from '../../src/operations/convert.ts';
import { flatten } from '../../src/operations/flatten.ts';
import { Matcher } from '../../src/operations/palette/matcher.ts';
import { saturate } from '../../src/operations/saturate.ts';
import { adjustTone } from '../../src/operations/tone.ts';
import { maxDifference, noise, seededRandom } from '../support/images.ts';

function blended(base) {
  const layer = noise(base.width, base.height, base.channels > 2 ? 4 : 2, 'uint8', 2);
  blendOver(base, withSampleType(layer, base.data instanceof Uint8Array ? 'uint8' : 'float32').data, 0.8);
  return base;
}

const OPERATIONS = [
  ...[1, 2, 3, 4].map((channels) => [
    `withChannels to ${channels}`,
    (raster) => withChannels(raster, channels),
  ]),
  ['saturate', (raster) => saturate(raster, 45)],
  ['flatten', (raster) => flatten(raster, [200, 30, 90, 255])],
  ['adjustTone', (raster) => adjustTone(raster, { gamma: 1.4, contrast: 20 })],
  ['blendOver', blended],
];

describe.each([1, 2, 3, 4])('with %i channels', (channels) => {
  it.each(OPERATIONS)('the SIMD loop of %s rounds what the plain one gives in floats', (_, operation) => {
    const source = noise(131, 70, channels);
    const exact = Array.from(
      operation(withSampleType(source, 'float32')).data,
      (sample) => 255 * Math.min(1, sample),
    );
    expect(maxDifference(operation(source).data, exact)).toBeLessThan(0.501);
  });
});

it.each([2, 37, 256])(
  'matches a colour to the nearest of %i, and an opaque one to an opaque entry',
  (count) => {
    const random = seededRandom(count);
    const point = (_, i) => [
      ...[0, 1, 2].map(() => Math.round(300 * random() - 20)),
      i % 5 === 1 ? 100 : 255,
    ];
    const entries = Array.from({ length: count }, point);
    const matcher = new Matcher(Float64Array.from(entries.flat()));
    for (const colour of Array.from({ length: 3000 }, point)) {
      const distances = entries.map((entry) =>
        colour[3] > entry[3] ? Infinity : Math.hypot(...entry.map((level, axis) => level - colour[axis])),
      );
      expect(distances[matcher.match(Float64Array.from(colour), 0, colour[3])]).toBeCloseTo(
        Math.min(...distances),
        2,
      );
    }
  },
);

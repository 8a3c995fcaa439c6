import { expect, it } from 'vitest';
import { statisticsOf } from '../../src/operations/statistics.ts';

it('counts a NaN as opaque black, and an infinity as white', () => {
  const data = Float32Array.of(Number.NaN, Number.POSITIVE_INFINITY, 0.5, 0.5);
  expect(statisticsOf({ data, width: 4, height: 1, channels: 1 }).mean).toEqual([0.5, 0.5, 0.5, 1]);
});

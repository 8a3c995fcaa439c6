import { expect, it } from 'vitest';
import { wholeAxis } from '../../src/resample/axis.ts';
import { blur } from '../../src/resample/gaussian.ts';
import { maxDifference, painted } from '../support/images.ts';

const [WIDTH, HEIGHT] = [61, 40];

/** One axis of the Gaussian's sum, whose taps wrap round or else end at the edge. */
function along(length, sigma, wraps, valueAt, centre) {
  let [sum, total] = [0, 0];
  const reach = Math.ceil(7 * sigma);
  for (let at = centre - reach; at <= centre + reach; at++) {
    if (!wraps && (at < 0 || at >= length)) continue;
    const weight = Math.exp(-0.5 * ((at - centre) / sigma) ** 2);
    sum += weight * valueAt(((at % length) + length) % length);
    total += weight;
  }
  return sum / total;
}

function exactBlur({ data }, sigma, wraps) {
  const across = Float64Array.from(data, (_, i) =>
    along(WIDTH, sigma, wraps, (x) => data[i - (i % WIDTH) + x], i % WIDTH),
  );
  return across.map((_, i) =>
    along(HEIGHT, sigma, false, (y) => across[y * WIDTH + (i % WIDTH)], Math.floor(i / WIDTH)),
  );
}

/** A border of one pixel is what an inexact edge gets most wrong. The rest has stripes of every period. */
const paint = (x, y) => (x === 0 || y === HEIGHT - 1 ? 1 : Number(y < 25 && Math.sin(x ** 2 / 30) > 0.3));

const CASES = [1, 3.4, 3.5, 8, 50, 200].flatMap((sigma) => ['none', 'wrap'].map((edge) => [sigma, edge]));

it.each(CASES)('blurs by %f as the sum does, with the edge %s', (sigma, edge) => {
  for (const [type, levels] of [
    ['uint8', 0.7],
    ['uint16', 1],
    ['float32', 1e-5],
  ]) {
    const source = painted(WIDTH, HEIGHT, 1, type, paint);
    const surface = { x: wholeAxis(WIDTH, WIDTH, edge), y: wholeAxis(HEIGHT, HEIGHT), linear: false };
    expect(
      maxDifference(blur(source, sigma, surface).data, exactBlur(source, sigma, edge === 'wrap')),
      type,
    ).toBeLessThan(levels);
  }
});

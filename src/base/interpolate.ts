/** Interpolates linearly between the points, at `x`. `xs` must ascend. Beyond them, the nearest point's value holds. */
export function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  const after = xs.findIndex((each) => each > x);
  if (after <= 0) return ys[after === 0 ? 0 : ys.length - 1];
  const [x0, y0, x1, y1] = [xs[after - 1], ys[after - 1], xs[after], ys[after]];
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}

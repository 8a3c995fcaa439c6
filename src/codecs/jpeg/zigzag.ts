/** The frequencies across and down of each place in a block, in the order in which they are coded (T.81, figure A.6). */
export const ZIGZAG = Array.from({ length: 64 }, (_, i) => ({ u: i % 8, v: i >> 3 })).sort(
  (a, b) => a.u + a.v - (b.u + b.v) || ((a.u + a.v) % 2 ? a.v - b.v : a.u - b.u),
);

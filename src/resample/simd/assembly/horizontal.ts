import { transpose } from '../../../base/assembly/shuffles';
import { addPrecisely, toFloats } from './doubles';

// Four rows share every weight, and with one row in each lane the channel count only sets a stride.
export function interleave(rows: usize, pitch: usize, lanes: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) transpose(rows + i, pitch, lanes + 4 * i, 16);
}

export function deinterleave(lanes: usize, rows: usize, pitch: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) transpose(lanes + 4 * i, 16, rows + i, pitch);
}

// Two taps are summed before they join the total, which halves the chain of additions that wait on each other.
function addTwoTaps(sums: v128, first: v128, second: v128, w0: v128, w1: v128): v128 {
  return f32x4.add(sums, f32x4.add(f32x4.mul(first, w0), f32x4.mul(second, w1)));
}

// Inlined with a constant `channels`, so that its tests vanish.
function filterLanes(
  from: usize,
  spans: usize,
  weights: usize,
  to: usize,
  pixels: usize,
  channels: usize,
): void {
  const step = channels * 16;
  let weight = weights;
  for (let pixel: usize = 0; pixel < pixels; pixel++) {
    let at = from + load<usize>(spans + 8 * pixel) * step;
    const taps = load<usize>(spans + 8 * pixel, 4);
    const end = weight + 4 * taps;
    let s0 = f32x4.splat(0),
      s1 = s0,
      s2 = s0,
      s3 = s0;
    if (taps & 1) {
      const w = v128.load32_splat(weight);
      s0 = f32x4.mul(v128.load(at), w);
      if (channels > 1) s1 = f32x4.mul(v128.load(at, 16), w);
      if (channels > 2) s2 = f32x4.mul(v128.load(at, 32), w);
      if (channels > 3) s3 = f32x4.mul(v128.load(at, 48), w);
      weight += 4;
      at += step;
    }
    for (; weight < end; weight += 8, at += 2 * step) {
      const w0 = v128.load32_splat(weight);
      const w1 = v128.load32_splat(weight, 4);
      const next = at + step;
      s0 = addTwoTaps(s0, v128.load(at), v128.load(next), w0, w1);
      if (channels > 1) s1 = addTwoTaps(s1, v128.load(at, 16), v128.load(next, 16), w0, w1);
      if (channels > 2) s2 = addTwoTaps(s2, v128.load(at, 32), v128.load(next, 32), w0, w1);
      if (channels > 3) s3 = addTwoTaps(s3, v128.load(at, 48), v128.load(next, 48), w0, w1);
    }
    const out = to + pixel * step;
    v128.store(out, s0);
    if (channels > 1) v128.store(out, s1, 16);
    if (channels > 2) v128.store(out, s2, 32);
    if (channels > 3) v128.store(out, s3, 48);
  }
}

export function horizontalFloats(
  from: usize,
  spans: usize,
  weights: usize,
  to: usize,
  pixels: usize,
  channels: usize,
): void {
  if (channels === 1) inline.always(filterLanes(from, spans, weights, to, pixels, 1));
  else if (channels === 2) inline.always(filterLanes(from, spans, weights, to, pixels, 2));
  else if (channels === 3) inline.always(filterLanes(from, spans, weights, to, pixels, 3));
  else inline.always(filterLanes(from, spans, weights, to, pixels, 4));
}

export function horizontalPrecise(
  from: usize,
  spans: usize,
  weights: usize,
  to: usize,
  pixels: usize,
  channels: usize,
): void {
  const step = channels * 16;
  let first = weights;
  for (let pixel: usize = 0; pixel < pixels; pixel++) {
    const end = first + 8 * load<usize>(spans + 8 * pixel, 4);
    for (let channel: usize = 0; channel < step; channel += 16) {
      let at = from + load<usize>(spans + 8 * pixel) * step + channel;
      let low = f64x2.splat(0),
        high = low;
      for (let weight = first; weight < end; weight += 8, at += step) {
        const w = v128.load64_splat(weight);
        low = addPrecisely(low, at, w);
        high = addPrecisely(high, at + 8, w);
      }
      v128.store(to + pixel * step + channel, toFloats(low, high));
    }
    first = end;
  }
}

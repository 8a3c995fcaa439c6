import { zipHigh, zipLow } from './shuffles';

function storeScaled(to: usize, samples: v128, gain: v128, bias: v128): void {
  v128.store(to, i16x8.add(i16x8.q15mulr_sat_s(i16x8.shl(samples, 5), gain), bias));
}

export function pairSamples(
  from: usize,
  pitch: usize,
  lines: usize,
  count: usize,
  gain: i16,
  bias: i16,
  to: usize,
  toPitch: usize,
): void {
  const gains = i16x8.splat(gain);
  const biases = i16x8.splat(bias);
  for (let line: usize = 0; line < lines; line++, from += 2 * pitch, to += toPitch) {
    for (let i: usize = 0; i < count; i += 16) {
      const low = zipLow(v128.load(from + i), v128.load(from + pitch + i));
      const high = zipHigh(v128.load(from + i), v128.load(from + pitch + i));
      storeScaled(to + 4 * i, i16x8.extend_low_i8x16_u(low), gains, biases);
      storeScaled(to + 4 * i + 16, i16x8.extend_high_i8x16_u(low), gains, biases);
      storeScaled(to + 4 * i + 32, i16x8.extend_low_i8x16_u(high), gains, biases);
      storeScaled(to + 4 * i + 48, i16x8.extend_high_i8x16_u(high), gains, biases);
    }
  }
}

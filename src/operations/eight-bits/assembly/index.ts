// AssemblyScript. The loops are described in ../loops.ts.
export { freeMemoryStart } from '../../../base/assembly/memory';

// Where a vector holds one pixel, its spare lanes have a neighbour's samples, and are overwritten by the next pixel.

function loadPixel(at: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(at))));
}

/** Adding 1.5 × 2^23 leaves the nearest whole number in a float's low bits. A little more makes halves round up. */
function storePixel(at: usize, pixel: v128): void {
  const bias = f32x4.splat(12582912);
  const whole = i32x4.sub(f32x4.add(f32x4.add(pixel, f32x4.splat(1.0 / 8192)), bias), bias);
  const words = i16x8.narrow_i32x4_s(whole, whole);
  v128.store32_lane(at, i8x16.narrow_i16x8_u(words, words), 0);
}

export function mix(
  from: usize,
  to: usize,
  count: usize,
  channels: usize,
  toChannels: usize,
  matrix: usize,
): void {
  const first = v128.load(matrix);
  const second = v128.load(matrix, 16);
  const third = v128.load(matrix, 32);
  const fourth = v128.load(matrix, 48);
  const constant = v128.load(matrix, 64);
  for (; count > 0; count--, from += channels, to += toChannels) {
    const pixel = loadPixel(from);
    const low = f32x4.add(
      f32x4.mul(first, v128.shuffle<f32>(pixel, pixel, 0, 0, 0, 0)),
      f32x4.mul(second, v128.shuffle<f32>(pixel, pixel, 1, 1, 1, 1)),
    );
    const high = f32x4.add(
      f32x4.mul(third, v128.shuffle<f32>(pixel, pixel, 2, 2, 2, 2)),
      f32x4.mul(fourth, v128.shuffle<f32>(pixel, pixel, 3, 3, 3, 3)),
    );
    storePixel(to, f32x4.add(f32x4.add(low, high), constant));
  }
}

export function lookUp(from: usize, to: usize, count: usize, channels: usize, tables: usize): void {
  for (let channel: usize = 0; channel < channels; channel++, tables += 256) {
    for (let i = channel; i < channels * count; i += channels)
      store<u8>(to + i, load<u8>(tables + load<u8>(from + i)));
  }
}

export function unsharp(from: usize, soft: usize, to: usize, samples: usize): void {
  for (let i: usize = 0; i < samples; i += 16) {
    const own = v128.load(from + i);
    const blurred = v128.load(soft + i);
    v128.store(
      to + i,
      i8x16.add_sat_u(i8x16.sub_sat_u(own, i8x16.sub_sat_u(blurred, own)), i8x16.sub_sat_u(own, blurred)),
    );
  }
}

export function blend(
  base: usize,
  layer: usize,
  to: usize,
  count: usize,
  channels: usize,
  opacity: f32,
): void {
  const colours = (channels - 1) | 1;
  for (; count > 0; count--, base += channels, layer += colours + 1, to += channels) {
    const over = f32(load<u8>(layer + colours)) * opacity * (1.0 / 255);
    if (over === 0) {
      store<u32>(to, load<u32>(base));
      continue;
    }
    const under: f32 = (1 - over) * (colours < channels ? f32(load<u8>(base + colours)) * (1.0 / 255) : 1);
    const below = loadPixel(base);
    storePixel(
      to,
      f32x4.add(below, f32x4.mul(f32x4.sub(loadPixel(layer), below), f32x4.splat(over / (over + under)))),
    );
    if (colours < channels) store<u8>(to + colours, u32((over + under) * 255 + 0.5));
  }
}

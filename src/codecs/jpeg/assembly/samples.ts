import { zipHigh, zipLow, zipWordsHigh, zipWordsLow } from '../../../base/assembly/shuffles';
import { storeFactors } from './cosines';

// Rounding follows libjpeg's, whose pictures everyone else sees.

function blendedDown(near: usize, far: usize): v128 {
  const nearer = v128.load8x8_u(near);
  return i16x8.add(i16x8.add(nearer, v128.load8x8_u(far)), i16x8.add(nearer, nearer));
}

export function smoothDown(near: usize, far: usize, to: usize, count: usize, quarters: i16): void {
  const bias = i16x8.splat(quarters);
  for (let i: usize = 0; i < count; i += 8) {
    const words = i16x8.shr_u(i16x8.add(blendedDown(near + i, far + i), bias), 2);
    v128.store64_lane(to + i, i8x16.narrow_i16x8_u(words, words), 0);
  }
}

export function smoothAcross(
  near: usize,
  far: usize,
  to: usize,
  count: usize,
  leftBias: i16,
  rightBias: i16,
): void {
  for (let side: usize = 0; side < 2; side++) {
    const row = side ? far : near;
    store<u8>(row - 1, load<u8>(row));
    store<u8>(row + count, load<u8>(row + count - 1));
  }
  const leftBiases = i16x8.splat(leftBias);
  const rightBiases = i16x8.splat(rightBias);
  for (let i: usize = 0; i < count; i += 8) {
    const middle = blendedDown(near + i, far + i);
    const thrice = i16x8.add(i16x8.add(middle, middle), middle);
    const left = i16x8.add(i16x8.add(thrice, blendedDown(near + i - 1, far + i - 1)), leftBiases);
    const right = i16x8.add(i16x8.add(thrice, blendedDown(near + i + 1, far + i + 1)), rightBiases);
    v128.store(to + 2 * i, v128.or(i16x8.shr_u(left, 4), i16x8.shl(i16x8.shr_u(right, 4), 8)));
  }
}

export function repeatSamples(from: usize, to: usize, count: usize, times: usize): void {
  for (let i: usize = 0; i < count; i++) store<u32>(to + i * times, u32(load<u8>(from + i)) * 0x01010101);
}

// r g b - r g b - … -> r g b r g b …
function storeTriples(to: usize, pixels: v128, order: v128): void {
  v128.store(to, i8x16.swizzle(pixels, order));
}

const WITHOUT_FOURTHS = memory.data<u8>([0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0], 16);

/** JFIF's factors over 2^15. Those above one are halved, and their samples doubled. */
const TO_RGB = memory.data<i16>([22970, -11277, -23401, 29032], 16);

function scaled(samples: v128, factor: usize): v128 {
  return i16x8.q15mulr_sat_s(samples, v128.load16_splat(TO_RGB + 2 * factor));
}

export function yccToRgb(luma: usize, blues: usize, reds: usize, to: usize, count: usize): void {
  const middle = i16x8.splat(128);
  const order = v128.load(WITHOUT_FOURTHS);
  const half = i16x8.splat(32);
  for (let i: usize = 0; i < count; i += 8, to += 24) {
    const y = v128.load8x8_u(luma + i);
    const cb = i16x8.sub(v128.load8x8_u(blues + i), middle);
    const cr = i16x8.sub(v128.load8x8_u(reds + i), middle);
    const red = i16x8.add(y, scaled(i16x8.add(cr, cr), 0));
    const blue = i16x8.add(y, scaled(i16x8.add(cb, cb), 3));
    const fine = i16x8.add(scaled(i16x8.shl(cb, 6), 1), scaled(i16x8.shl(cr, 6), 2));
    const green = i16x8.add(y, i16x8.shr_s(i16x8.add(fine, half), 6));
    const redBlue = i8x16.narrow_i16x8_u(red, blue);
    const greens = i8x16.narrow_i16x8_u(green, green);
    const redGreen = zipLow(redBlue, greens);
    const blueAny = zipHigh(redBlue, greens);
    storeTriples(to, zipWordsLow(redGreen, blueAny), order);
    storeTriples(to + 12, zipWordsHigh(redGreen, blueAny), order);
  }
}

/** For Y, Cb and Cr: JFIF's factors of red and green, then of blue, over 2^15. */
const TO_YCC = memory.data(3 * 32, 16);
storeFactors(TO_YCC, 9798, 19235);
storeFactors(TO_YCC + 16, 3735, 0);
storeFactors(TO_YCC + 32, -5529, -10855);
storeFactors(TO_YCC + 48, 16384, 0);
storeFactors(TO_YCC + 64, 16384, -13720);
storeFactors(TO_YCC + 80, -2664, 0);

function mixed(redGreen: v128, blue: v128, factors: usize, bias: v128): v128 {
  const sum = i32x4.add(
    i32x4.dot_i16x8_s(redGreen, v128.load(factors)),
    i32x4.dot_i16x8_s(blue, v128.load(factors, 16)),
  );
  return i32x4.shr_s(i32x4.add(sum, bias), 15);
}

function storeEight(to: usize, low: v128, high: v128): void {
  const words = i16x8.narrow_i32x4_s(low, high);
  v128.store64_lane(to, i8x16.narrow_i16x8_u(words, words), 0);
}

// An index past 15 gives zero.
const RED_GREEN = memory.data<u8>([0, 16, 1, 16, 3, 16, 4, 16, 6, 16, 7, 16, 9, 16, 10, 16], 16);
const BLUE = memory.data<u8>([2, 16, 16, 16, 5, 16, 16, 16, 8, 16, 16, 16, 11, 16, 16, 16], 16);

export function rgbToYcc(from: usize, luma: usize, blues: usize, reds: usize, count: usize): void {
  const half = i32x4.splat(1 << 14);
  const middle = i32x4.splat((257 << 14) - 1);
  for (let i: usize = 0; i < count; i += 8, from += 24) {
    const rg0 = i8x16.swizzle(v128.load(from), v128.load(RED_GREEN));
    const b0 = i8x16.swizzle(v128.load(from), v128.load(BLUE));
    const rg1 = i8x16.swizzle(v128.load(from, 12), v128.load(RED_GREEN));
    const b1 = i8x16.swizzle(v128.load(from, 12), v128.load(BLUE));
    storeEight(luma + i, mixed(rg0, b0, TO_YCC, half), mixed(rg1, b1, TO_YCC, half));
    storeEight(blues + i, mixed(rg0, b0, TO_YCC + 32, middle), mixed(rg1, b1, TO_YCC + 32, middle));
    storeEight(reds + i, mixed(rg0, b0, TO_YCC + 64, middle), mixed(rg1, b1, TO_YCC + 64, middle));
  }
}

export function halve(from: usize, to: usize, width: usize, height: usize): void {
  // Halves round down and up in turn.
  const bias = i32x4.splat(0x20001);
  for (let row = from; row < from + width * height; row += 2 * width) {
    for (let at = row; at < row + width; at += 16, to += 8) {
      const upper = i16x8.extadd_pairwise_i8x16_u(v128.load(at));
      const lower = i16x8.extadd_pairwise_i8x16_u(v128.load(at + width));
      const means = i16x8.shr_u(i16x8.add(i16x8.add(upper, lower), bias), 2);
      v128.store64_lane(to, i8x16.narrow_i16x8_u(means, means), 0);
    }
  }
}

export function padRows(
  from: usize,
  length: usize,
  rows: usize,
  pixel: usize,
  to: usize,
  pitch: usize,
  height: usize,
): void {
  for (let y: usize = 0; y < height; y++, to += pitch) {
    const row = from + min(y, rows - 1) * length;
    for (let i: usize = 0; i < length; i += 16) v128.store(to + i, v128.load(row + i));
    for (let at = to + length; at < to + pitch; at++) store<u8>(at, load<u8>(at - pixel));
  }
}

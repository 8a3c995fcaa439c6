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

/**
 * The rounding biases in sixteenths, for a left and a right pixel: first for chroma that is halved both ways, then for
 * chroma that is only halved across.
 */
const BIASES_ACROSS = memory.data<i16>([8, 7, 4, 8]);

export function smoothAcross(near: usize, far: usize, to: usize, count: usize, isSquare: bool): void {
  const leftBiases = v128.load16_splat(BIASES_ACROSS + (isSquare ? 0 : 4));
  const rightBiases = v128.load16_splat(BIASES_ACROSS + (isSquare ? 2 : 6));
  store<u8>(near + count, load<u8>(near + count - 1));
  store<u8>(far + count, load<u8>(far + count - 1));
  let middle = blendedDown(near, far);
  let before = i16x8.splat(i16x8.extract_lane_s(middle, 0));
  for (let i: usize = 0; i < count; i += 8) {
    const after = blendedDown(near + i + 8, far + i + 8);
    const thrice = i16x8.add(i16x8.add(middle, middle), middle);
    const left = i16x8.add(
      i16x8.add(thrice, v128.shuffle<i16>(before, middle, 7, 8, 9, 10, 11, 12, 13, 14)),
      leftBiases,
    );
    const right = i16x8.add(
      i16x8.add(thrice, v128.shuffle<i16>(middle, after, 1, 2, 3, 4, 5, 6, 7, 8)),
      rightBiases,
    );
    v128.store(to + 2 * i, v128.or(i16x8.shr_u(left, 4), i16x8.shl(i16x8.shr_u(right, 4), 8)));
    before = middle;
    middle = after;
  }
}

export function repeatSamples(from: usize, to: usize, count: usize, times: usize): void {
  for (let i: usize = 0; i < count; i++) store<u32>(to + i * times, u32(load<u8>(from + i)) * 0x01010101);
}

// r g b - r g b - … -> r g b r g b …
const WITHOUT_FOURTHS = memory.data<u8>([0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0], 16);

/**
 * JFIF's factors, less their whole parts, at a precision that keeps the products within 16 bits:
 *   red = Y + Cr + 0.402 Cr,  green = Y - Cr - 0.344 Cb + 0.286 Cr,  blue = Y + 2 Cb - 0.228 Cb.
 * The constants 128, 256 and 512 follow, which centre the chroma and round the products.
 */
const TO_RGB = memory.data<i16>([206, -88, 73, -233, 128, 256, 512], 16);

export function yccToRgb(luma: usize, blues: usize, reds: usize, to: usize, count: usize): void {
  const order = v128.load(WITHOUT_FOURTHS);
  const redOfCr = v128.load16_splat(TO_RGB);
  const greenOfCb = v128.load16_splat(TO_RGB, 2);
  const greenOfCr = v128.load16_splat(TO_RGB, 4);
  const blueOfCb = v128.load16_splat(TO_RGB, 6);
  const middle = v128.load16_splat(TO_RGB, 8);
  const redHalf = v128.load16_splat(TO_RGB, 10);
  const blueHalf = v128.load16_splat(TO_RGB, 12);
  for (let i: usize = 0; i < count; i += 8, to += 24) {
    const y = v128.load8x8_u(luma + i);
    const cb = i16x8.sub(v128.load8x8_u(blues + i), middle);
    const cr = i16x8.sub(v128.load8x8_u(reds + i), middle);
    const red = i16x8.add(i16x8.add(y, cr), i16x8.shr_s(i16x8.add(i16x8.mul(cr, redOfCr), redHalf), 9));
    const fine = i16x8.add(i16x8.mul(cb, greenOfCb), i16x8.mul(cr, greenOfCr));
    const green = i16x8.add(i16x8.sub(y, cr), i16x8.shr_s(i16x8.add(fine, middle), 8));
    const blue = i16x8.add(
      i16x8.add(y, i16x8.add(cb, cb)),
      i16x8.shr_s(i16x8.add(i16x8.mul(cb, blueOfCb), blueHalf), 10),
    );
    const redBlue = i8x16.narrow_i16x8_u(red, blue);
    const greens = i8x16.narrow_i16x8_u(green, green);
    const redGreen = zipLow(redBlue, greens);
    const blueAny = zipHigh(redBlue, greens);
    v128.store(to, i8x16.swizzle(zipWordsLow(redGreen, blueAny), order));
    v128.store(to, i8x16.swizzle(zipWordsHigh(redGreen, blueAny), order), 12);
  }
}

/** For Y, Cb and Cr: JFIF's factors of red and green, then of blue, over 2^15. */
const TO_YCC = memory.data(6 * 32, 16);
const TO_NARROW_YCC = TO_YCC + 96;
storeFactors(TO_YCC, 9798, 19235);
storeFactors(TO_YCC + 16, 3735, 0);
storeFactors(TO_YCC + 32, -5529, -10855);
storeFactors(TO_YCC + 48, 16384, 0);
storeFactors(TO_YCC + 64, 16384, -13720);
storeFactors(TO_YCC + 80, -2664, 0);
// The same times 219 / 255 for Y, and 224 / 255 for Cb and Cr.
storeFactors(TO_NARROW_YCC, 8414, 16520);
storeFactors(TO_NARROW_YCC + 16, 3208, 0);
storeFactors(TO_NARROW_YCC + 32, -4857, -9535);
storeFactors(TO_NARROW_YCC + 48, 14392, 0);
storeFactors(TO_NARROW_YCC + 64, 14392, -12052);
storeFactors(TO_NARROW_YCC + 80, -2340, 0);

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

/** What is added to Y, to Cb and Cr, and to a narrow Y, with a half for rounding. */
const BIASES = memory.data<i32>([1 << 14, (257 << 14) - 1, 33 << 14]);

// An index past 15 gives zero.
const RED_GREEN = memory.data<u8>([0, 16, 1, 16, 3, 16, 4, 16, 6, 16, 7, 16, 9, 16, 10, 16], 16);
const BLUE = memory.data<u8>([2, 16, 16, 16, 5, 16, 16, 16, 8, 16, 16, 16, 11, 16, 16, 16], 16);

export function rgbToYcc(
  from: usize,
  luma: usize,
  blues: usize,
  reds: usize,
  count: usize,
  narrow: bool,
): void {
  const factors = narrow ? TO_NARROW_YCC : TO_YCC;
  const black = v128.load32_splat(BIASES + (narrow ? 8 : 0));
  const middle = v128.load32_splat(BIASES, 4);
  for (let i: usize = 0; i < count; i += 8, from += 24) {
    const rg0 = i8x16.swizzle(v128.load(from), v128.load(RED_GREEN));
    const b0 = i8x16.swizzle(v128.load(from), v128.load(BLUE));
    const rg1 = i8x16.swizzle(v128.load(from, 12), v128.load(RED_GREEN));
    const b1 = i8x16.swizzle(v128.load(from, 12), v128.load(BLUE));
    storeEight(luma + i, mixed(rg0, b0, factors, black), mixed(rg1, b1, factors, black));
    storeEight(blues + i, mixed(rg0, b0, factors + 32, middle), mixed(rg1, b1, factors + 32, middle));
    storeEight(reds + i, mixed(rg0, b0, factors + 64, middle), mixed(rg1, b1, factors + 64, middle));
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

function sharpenedEight(at: usize, width: usize, amount: v128): v128 {
  const own = v128.load8x8_u(at);
  const across = i16x8.add(v128.load8x8_u(at - 1), v128.load8x8_u(at + 1));
  const down = i16x8.add(v128.load8x8_u(at - width), v128.load8x8_u(at + width));
  return i16x8.add(own, i16x8.q15mulr_sat_s(i16x8.sub(i16x8.shl(own, 2), i16x8.add(across, down)), amount));
}

/** For the first or the last sample of a row, which stands in for the neighbour that it lacks. */
function sharpenEnd(at: usize, inner: usize, width: usize, amount: i32, to: usize): void {
  const own = i32(load<u8>(at));
  const excess = 3 * own - i32(load<u8>(inner)) - i32(load<u8>(at - width)) - i32(load<u8>(at + width));
  store<u8>(to, max(0, min(255, own + ((excess * amount + (1 << 14)) >> 15))));
}

export function sharpenRows(from: usize, width: usize, rows: usize, amount: i32, to: usize): void {
  const amounts = i16x8.splat(i16(amount));
  const inwards = usize(width > 1);
  for (const end = from + rows * width; from < end; from += width, to += width) {
    for (let x: usize = 0; x < width; x += 16) {
      const low = sharpenedEight(from + x, width, amounts);
      v128.store(to + x, i8x16.narrow_i16x8_u(low, sharpenedEight(from + x + 8, width, amounts)));
    }
    const last = width - 1;
    sharpenEnd(from, from + inwards, width, amount, to);
    sharpenEnd(from + last, from + last - inwards, width, amount, to + last);
  }
}

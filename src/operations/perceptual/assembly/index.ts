// AssemblyScript. The loops are described in ../errors.ts. Planes hold floats, and their widths are multiples of four.
export { freeMemoryStart } from '../../../base/assembly/memory';

/** Stray light, in which differences between the darkest colours are lost. */
const DARK_LIGHT: f32 = 0.03;

/** The variance below which texture hides nothing. */
const LEAST_VARIANCE: f32 = 0.00003;

/** Squared errors are scaled up, and the least are dropped, so that their fourth powers stay normal floats. */
const ERROR_SCALE: f32 = 1e4;
const LEAST_ERROR: f32 = 1e-8;

/** Bytes before and after a row of local means. */
const MARGIN: usize = 16;

function scaled(values: v128, factor: f32): v128 {
  return f32x4.mul(values, f32x4.splat(factor));
}

function squared(values: v128): v128 {
  return f32x4.mul(values, values);
}

/** A third of the exponent is within 4% of the root, and one step of Halley's method within 0.003%. */
function cubeRoot(values: v128): v128 {
  const third = i32x4.trunc_sat_f32x4_s(scaled(f32x4.convert_i32x4_s(values), 1.0 / 3.0));
  const guess = i32x4.add(third, i32x4.splat(0x2a510000));
  const cube = f32x4.mul(guess, squared(guess));
  const sum = f32x4.add(cube, values);
  return f32x4.div(f32x4.mul(guess, f32x4.add(sum, values)), f32x4.add(sum, cube));
}

function coneResponse(red: v128, green: v128, blue: v128, ofRed: f32, ofBlue: f32): v128 {
  const mixed = f32x4.add(scaled(red, ofRed), scaled(green, 1 - ofRed - ofBlue));
  return cubeRoot(f32x4.add(mixed, f32x4.add(scaled(blue, ofBlue), f32x4.splat(DARK_LIGHT))));
}

export function toLight(
  from: usize,
  end: usize,
  channels: usize,
  to: usize,
  planeBytes: usize,
  table: usize,
  ground: usize,
): void {
  const hasAlpha = channels % 2 === 0;
  for (let plane: usize = 0; plane < 3; plane++) {
    const channel = channels > 2 ? plane : 0;
    for (let at = from, into = to + plane * planeBytes; at < end; at += channels, into += 4) {
      let level = usize(load<u8>(at + channel));
      if (hasAlpha) {
        const alpha = usize(load<u8>(at + channels - 1));
        level = (level * alpha + ground * (255 - alpha) + 127) / 255;
      }
      store<f32>(into, load<f32>(table + 4 * level));
    }
  }
}

export function toOpponents(from: usize, to: usize, planeBytes: usize): void {
  for (let at: usize = 0; at < planeBytes; at += 16) {
    const red = v128.load(from + at);
    const green = v128.load(from + planeBytes + at);
    const blue = v128.load(from + 2 * planeBytes + at);
    const long = coneResponse(red, green, blue, 0.3, 0.078);
    const medium = coneResponse(red, green, blue, 0.23, 0.078);
    const short = coneResponse(red, green, blue, 0.24342269, 0.55180987);
    const lightness = scaled(f32x4.add(long, medium), 0.5);
    v128.store(to + at, scaled(f32x4.sub(long, medium), 7));
    v128.store(to + planeBytes + at, lightness);
    v128.store(to + 2 * planeBytes + at, f32x4.sub(short, lightness));
  }
}

export function halve(planes: usize, rowBytes: usize, rows: usize): void {
  let to = planes;
  for (let row = planes; row < planes + rows * rowBytes; row += 2 * rowBytes) {
    for (let at = row; at < row + rowBytes; at += 32, to += 16) {
      const left = f32x4.add(v128.load(at), v128.load(at + rowBytes));
      const right = f32x4.add(v128.load(at, 16), v128.load(at + rowBytes, 16));
      const sums = f32x4.add(f32x4.shuffle(left, right, 0, 2, 4, 6), f32x4.shuffle(left, right, 1, 3, 5, 7));
      v128.store(to, scaled(sums, 0.25));
    }
  }
}

/** The window is 1, 4, 6, 4, 1. */
function windowed(a: v128, b: v128, c: v128, d: v128, e: v128): v128 {
  const sides = f32x4.add(scaled(f32x4.add(a, e), 0.0625), scaled(f32x4.add(b, d), 0.25));
  return f32x4.add(sides, scaled(c, 0.375));
}

function windowedAcross(at: usize): v128 {
  return windowed(v128.load(at - 8), v128.load(at - 4), v128.load(at), v128.load(at + 4), v128.load(at + 8));
}

/** Into four rows, `pitch` apart: means down the window of the original, the error, and the squares of both. */
function windowDown(original: usize, other: usize, rowBytes: i32, rows: i32, y: i32, means: usize): void {
  const pitch = usize(rowBytes) + 2 * MARGIN;
  const row0 = usize(max(y - 2, 0) * rowBytes);
  const row1 = usize(max(y - 1, 0) * rowBytes);
  const row2 = usize(y * rowBytes);
  const row3 = usize(min(y + 1, rows - 1) * rowBytes);
  const row4 = usize(min(y + 2, rows - 1) * rowBytes);
  for (let x: usize = 0; x < usize(rowBytes); x += 16) {
    const a0 = v128.load(original + row0 + x);
    const a1 = v128.load(original + row1 + x);
    const a2 = v128.load(original + row2 + x);
    const a3 = v128.load(original + row3 + x);
    const a4 = v128.load(original + row4 + x);
    const d0 = f32x4.sub(v128.load(other + row0 + x), a0);
    const d1 = f32x4.sub(v128.load(other + row1 + x), a1);
    const d2 = f32x4.sub(v128.load(other + row2 + x), a2);
    const d3 = f32x4.sub(v128.load(other + row3 + x), a3);
    const d4 = f32x4.sub(v128.load(other + row4 + x), a4);
    v128.store(means + x, windowed(a0, a1, a2, a3, a4));
    v128.store(means + pitch + x, windowed(d0, d1, d2, d3, d4));
    v128.store(
      means + 2 * pitch + x,
      windowed(squared(a0), squared(a1), squared(a2), squared(a3), squared(a4)),
    );
    v128.store(
      means + 3 * pitch + x,
      windowed(squared(d0), squared(d1), squared(d2), squared(d3), squared(d4)),
    );
  }
  for (let row = means; row < means + 4 * pitch; row += pitch) {
    v128.store(row - MARGIN, v128.load32_splat(row));
    v128.store(row + usize(rowBytes), v128.load32_splat(row + usize(rowBytes) - 4));
  }
}

function visibilityIn(variance: v128): v128 {
  const least = f32x4.splat(LEAST_VARIANCE);
  return f32x4.sqrt(f32x4.div(least, f32x4.add(variance, least)));
}

/** Adds an error's square and its eighth power to two vectors of sums. */
function accumulate(sums: usize, squares: v128): void {
  const raised = scaled(squares, ERROR_SCALE);
  const kept = v128.and(raised, f32x4.gt(raised, f32x4.splat(LEAST_ERROR)));
  v128.store(sums, f32x4.add(v128.load(sums), kept));
  v128.store(sums, f32x4.add(v128.load(sums, 16), squared(squared(kept))), 16);
}

export function sumErrors(
  original: usize,
  other: usize,
  rowBytes: i32,
  rows: i32,
  scratch: usize,
  sums: usize,
  mask: usize,
  makesMask: bool,
): void {
  const pitch = usize(rowBytes) + 2 * MARGIN;
  const means = scratch + MARGIN;
  const zero = f32x4.splat(0);
  for (let y = 0; y < rows; y++) {
    windowDown(original, other, rowBytes, rows, y, means);
    for (let x: usize = 0, at = usize(y * rowBytes); x < usize(rowBytes); x += 16, at += 16) {
      const mean = windowedAcross(means + x);
      const shift = windowedAcross(means + pitch + x);
      const noise = f32x4.sub(windowedAcross(means + 3 * pitch + x), squared(shift));
      if (makesMask)
        v128.store(mask + at, visibilityIn(f32x4.sub(windowedAcross(means + 2 * pitch + x), squared(mean))));
      const visibility = v128.load(mask + at);
      const edgeBefore = f32x4.abs(f32x4.sub(v128.load(original + at), mean));
      const edgeAfter = f32x4.abs(f32x4.sub(v128.load(other + at), f32x4.add(mean, shift)));
      const gain = f32x4.sub(edgeAfter, edgeBefore);
      accumulate(sums, f32x4.mul(noise, visibility));
      accumulate(sums + 32, f32x4.mul(squared(shift), visibility));
      accumulate(sums + 64, squared(f32x4.pmax(gain, zero)));
      accumulate(sums + 96, squared(f32x4.pmin(gain, zero)));
    }
  }
}

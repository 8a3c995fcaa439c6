// AssemblyScript. Each loop is described in ../../sphere/loops.ts.

const PI: f32 = f32(Math.PI);

function splat(value: f32): v128 {
  return f32x4.splat(value);
}

function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

function mulSub(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, b), f32x4.mul(c, d));
}

function length(a: v128, b: v128): v128 {
  return f32x4.sqrt(mulAdd(a, a, f32x4.mul(b, b)));
}

// Abramowitz and Stegun's 4.4.49, which is within 2e-8 from 0 to 1. Its two halves are summed side by side.
function arctangent(t: v128): v128 {
  const t2 = f32x4.mul(t, t);
  const t4 = f32x4.mul(t2, t2);
  const even = mulAdd(
    mulAdd(mulAdd(splat(0.0028662257), t4, splat(0.0429096138)), t4, splat(0.1065626393)),
    t4,
    splat(0.1999355085),
  );
  const odd = mulAdd(
    mulAdd(mulAdd(splat(-0.0161657367), t4, splat(-0.07528964)), t4, splat(-0.1420889944)),
    t4,
    splat(-0.3333314528),
  );
  return mulAdd(f32x4.mul(t, t2), mulAdd(even, t2, odd), t);
}

// For a positive `x`.
function angleAhead(y: v128, x: v128): v128 {
  const size = f32x4.abs(y);
  const angle = arctangent(f32x4.div(f32x4.pmin(size, x), f32x4.pmax(size, x)));
  const unsigned = v128.bitselect(f32x4.sub(splat(PI / 2), angle), angle, f32x4.gt(size, x));
  return v128.or(unsigned, v128.xor(y, size));
}

export function locatePixels(
  columns: usize,
  columnPitch: usize,
  rows: usize,
  width: usize,
  height: usize,
  origin: f32,
  cylindrical: bool,
  to: usize,
  pitch: usize,
): void {
  for (let row = rows, start = to; row < rows + 32 * height; row += 32, start += 4 * width) {
    const gain = v128.load32_splat(row);
    const gainChange = v128.load32_splat(row, 16);
    for (let i: usize = 0; i < 4 * width; i += 16) {
      const at = columns + i;
      const columnX = v128.load(at);
      const columnY = v128.load(at + columnPitch);
      const columnZ = v128.load(at + 2 * columnPitch);
      const x = mulAdd(gain, columnX, v128.load32_splat(row, 4));
      const y = mulAdd(gain, columnY, v128.load32_splat(row, 8));
      const z = f32x4.add(mulAdd(gain, columnZ, v128.load32_splat(row, 12)), splat(1e-12));
      const levelSquared = mulAdd(x, x, f32x4.mul(z, z));
      const level = f32x4.sqrt(levelSquared);

      const acrossX = f32x4.mul(gain, v128.load(at + 3 * columnPitch));
      const acrossY = f32x4.mul(gain, v128.load(at + 4 * columnPitch));
      const acrossZ = f32x4.mul(gain, v128.load(at + 5 * columnPitch));
      const downX = mulAdd(gainChange, columnX, v128.load32_splat(row, 20));
      const downY = mulAdd(gainChange, columnY, v128.load32_splat(row, 24));
      const downZ = mulAdd(gainChange, columnZ, v128.load32_splat(row, 28));
      const turning = length(mulSub(z, acrossX, x, acrossZ), mulSub(z, downX, x, downZ));
      const rising = length(
        mulSub(acrossY, levelSquared, y, mulAdd(x, acrossX, f32x4.mul(z, acrossZ))),
        mulSub(downY, levelSquared, y, mulAdd(x, downX, f32x4.mul(z, downZ))),
      );
      const out = start + i;
      v128.store(out + 2 * pitch, f32x4.div(turning, levelSquared));
      v128.store(
        out + 3 * pitch,
        f32x4.div(rising, f32x4.mul(level, cylindrical ? levelSquared : mulAdd(y, y, levelSquared))),
      );
      v128.store(out + pitch, f32x4.neg(cylindrical ? f32x4.div(y, level) : angleAhead(y, level)));

      const ahead = angleAhead(x, f32x4.abs(z));
      const longitude = f32x4.sub(
        v128.bitselect(f32x4.sub(splat(PI), ahead), ahead, f32x4.lt(z, splat(0))),
        splat(origin),
      );
      const laps = f32x4.nearest(f32x4.mul(longitude, splat(0.5 / PI)));
      v128.store(out, mulAdd(laps, splat(-2 * PI), longitude));
    }
  }
}

export function findRange(from: usize, count: usize, to: usize): void {
  let least = v128.load32_splat(from);
  let most = least;
  v128.store(from + 4 * count, least);
  for (let at = from; at < from + 4 * count; at += 16) {
    const values = v128.load(at);
    least = f32x4.pmin(least, values);
    most = f32x4.pmax(most, values);
  }
  least = f32x4.pmin(least, v128.shuffle<f32>(least, least, 2, 3, 0, 1));
  most = f32x4.pmax(most, v128.shuffle<f32>(most, most, 2, 3, 0, 1));
  store<f32>(to, min(f32x4.extract_lane(least, 0), f32x4.extract_lane(least, 1)));
  store<f32>(to, max(f32x4.extract_lane(most, 0), f32x4.extract_lane(most, 1)), 4);
}

export function aimTaps(
  positions: usize,
  footprints: usize,
  count: usize,
  gain: f32,
  offset: f32,
  least: f32,
  most: f32,
  mostStretch: f32,
  radius: f32,
  table: i32,
  rowBytes: i32,
  phaseBits: i32,
): void {
  // Adding this leaves a float's nearest integer in its low bits. A patch is small enough for every phase to fit there.
  const magic = splat(8388608.0);
  const phases = splat(f32(1 << phaseBits));
  for (let i: usize = 0; i < 4 * count; i += 16) {
    // With the bound as the first operand, a NaN gives the bound.
    const position = f32x4.pmin(
      splat(most),
      f32x4.pmax(splat(least), mulAdd(v128.load(positions + i), splat(gain), splat(offset))),
    );
    const exact = f32x4.pmin(
      splat(mostStretch),
      f32x4.pmax(splat(1), f32x4.mul(v128.load(footprints + i), splat(gain))),
    );
    const step = i32x4.shr_u(i32x4.add(exact, i32x4.splat(1 << 18)), 19);
    const start = f32x4.sub(position, f32x4.mul(splat(radius), i32x4.shl(step, 19)));
    const fixed = i32x4.sub(mulAdd(start, phases, magic), magic);
    const phase = v128.and(fixed, i32x4.splat((1 << phaseBits) - 1));
    const row = i32x4.add(i32x4.shl(i32x4.sub(step, i32x4.splat(0x3f800000 >> 19)), phaseBits), phase);
    v128.store(positions + i, i32x4.add(i32x4.shr_s(fixed, phaseBits), i32x4.splat(1)));
    v128.store(footprints + i, i32x4.add(i32x4.splat(table), i32x4.mul(row, i32x4.splat(rowBytes))));
  }
}

// The layers of the face model. A tensor is single floats with interleaved channels, in a multiple of four unless it is
// the picture. `pixel` is the bytes of one pixel, and `floor` is the least result: zero for a ReLU.

export { freeMemoryStart } from '../../base/assembly/memory';

const ZEROS: usize = memory.data(2048, 16);

/** Reads a finite half float. Its bits in a single's places are a number that is 2 to the 112th too small. */
function half(at: usize): f32 {
  const bits = <u32>load<u16>(at);
  return reinterpret<f32>(((bits & 0x8000) << 16) | ((bits & 0x7fff) << 13)) * reinterpret<f32>(0x77800000);
}

export function widen(from: usize, to: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++) store<f32>(to + 4 * i, half(from + 2 * i));
}

/** Orders weights as `mix` reads them: for each eight outputs, those eight's weights of one input after another. */
export function pack(from: usize, to: usize, outputs: usize, inputs: usize): void {
  for (let o: usize = 0; o < outputs; o++) {
    const start = to + 4 * ((o & ~7) * inputs + (o & 7));
    for (let i: usize = 0; i < inputs; i++) store<f32>(start + 32 * i, half(from + 2 * (o * inputs + i)));
  }
}

/** Lists the 27 samples under each 3 by 3 window of an RGB picture, at a stride of 2, so that `mix` can convolve it. */
export function gather(from: usize, to: usize, width: usize, height: usize): void {
  for (let y: usize = 0; y < height; y += 2) {
    for (let x: usize = 0; x < width; x += 2) {
      for (let row = y; row < y + 3; row++, to += 36) {
        const at = row < height ? from + 12 * (row * width + x) : ZEROS;
        const last = x + 2 < width ? at : ZEROS;
        v128.store(to, v128.load(at));
        store<u64>(to, load<u64>(at, 16), 16);
        store<u64>(to, load<u64>(last, 24), 24);
        store<u32>(to, load<u32>(last, 32), 32);
      }
    }
  }
}

function atLeast(value: v128, floor: v128): v128 {
  return f32x4.pmax(value, floor);
}

function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** A 1 by 1 convolution, in blocks of four pixels by eight outputs. It may read and write three pixels too many. */
export function mix(
  from: usize,
  to: usize,
  count: usize,
  fromPixel: usize,
  toPixel: usize,
  weights: usize,
  biases: usize,
  floor: f32,
): void {
  const least = f32x4.splat(floor);
  for (let p: usize = 0; p < count; p += 4, from += 4 * fromPixel, to += 4 * toPixel) {
    let weight = weights;
    for (let o: usize = 0; o < toPixel; o += 32) {
      let a0 = v128.load(biases + o);
      let b0 = v128.load(biases + o, 16);
      let a1 = a0;
      let b1 = b0;
      let a2 = a0;
      let b2 = b0;
      let a3 = a0;
      let b3 = b0;
      for (let at = from; at < from + fromPixel; at += 4, weight += 32) {
        const a = v128.load(weight);
        const b = v128.load(weight, 16);
        let sample = v128.load32_splat(at);
        a0 = plusProduct(a0, a, sample);
        b0 = plusProduct(b0, b, sample);
        sample = v128.load32_splat(at + fromPixel);
        a1 = plusProduct(a1, a, sample);
        b1 = plusProduct(b1, b, sample);
        sample = v128.load32_splat(at + 2 * fromPixel);
        a2 = plusProduct(a2, a, sample);
        b2 = plusProduct(b2, b, sample);
        sample = v128.load32_splat(at + 3 * fromPixel);
        a3 = plusProduct(a3, a, sample);
        b3 = plusProduct(b3, b, sample);
      }
      const out = to + o;
      v128.store(out, atLeast(a0, least));
      v128.store(out + toPixel, atLeast(a1, least));
      v128.store(out + 2 * toPixel, atLeast(a2, least));
      v128.store(out + 3 * toPixel, atLeast(a3, least));
      if (o + 16 === toPixel) break;
      v128.store(out, atLeast(b0, least), 16);
      v128.store(out + toPixel, atLeast(b1, least), 16);
      v128.store(out + 2 * toPixel, atLeast(b2, least), 16);
      v128.store(out + 3 * toPixel, atLeast(b3, least), 16);
    }
  }
}

/** Where a pixel is, or zeros for one outside the tensor. */
function pixelAt(from: usize, x: i32, y: i32, width: i32, height: i32, pixel: usize): usize {
  return <u32>x < <u32>width && <u32>y < <u32>height ? from + <usize>(y * width + x) * pixel : ZEROS;
}

function threeTaps(left: usize, middle: usize, right: usize, weights: usize, pixel: usize): v128 {
  const first = f32x4.mul(v128.load(left), v128.load(weights));
  const second = plusProduct(first, v128.load(middle), v128.load(weights + pixel));
  return plusProduct(second, v128.load(right), v128.load(weights + 2 * pixel));
}

/** A 3 by 3 filter on each channel. At a stride of 2, TensorFlow pads only the right and the bottom. */
export function depthwise(
  from: usize,
  to: usize,
  width: i32,
  height: i32,
  pixel: usize,
  stride: i32,
  weights: usize,
  biases: usize,
  floor: f32,
): void {
  const least = f32x4.splat(floor);
  for (let y = stride - 1; y < height; y += stride) {
    for (let x = stride - 1; x < width; x += stride, to += pixel) {
      const p0 = pixelAt(from, x - 1, y - 1, width, height, pixel);
      const p1 = pixelAt(from, x, y - 1, width, height, pixel);
      const p2 = pixelAt(from, x + 1, y - 1, width, height, pixel);
      const p3 = pixelAt(from, x - 1, y, width, height, pixel);
      const p4 = pixelAt(from, x, y, width, height, pixel);
      const p5 = pixelAt(from, x + 1, y, width, height, pixel);
      const p6 = pixelAt(from, x - 1, y + 1, width, height, pixel);
      const p7 = pixelAt(from, x, y + 1, width, height, pixel);
      const p8 = pixelAt(from, x + 1, y + 1, width, height, pixel);
      for (let c: usize = 0; c < pixel; c += 16) {
        const above = threeTaps(p0 + c, p1 + c, p2 + c, weights + c, pixel);
        const level = threeTaps(p3 + c, p4 + c, p5 + c, weights + c + 3 * pixel, pixel);
        const below = threeTaps(p6 + c, p7 + c, p8 + c, weights + c + 6 * pixel, pixel);
        const sum = f32x4.add(f32x4.add(above, level), f32x4.add(below, v128.load(biases + c)));
        v128.store(to + c, atLeast(sum, least));
      }
    }
  }
}

/** Adds two tensors, of which the first may have fewer channels. */
export function add(
  first: usize,
  second: usize,
  to: usize,
  count: usize,
  firstPixel: usize,
  pixel: usize,
  floor: f32,
): void {
  const least = f32x4.splat(floor);
  for (let p: usize = 0; p < count; p++, first += firstPixel, second += pixel, to += pixel) {
    for (let c: usize = 0; c < pixel; c += 16) {
      const sum = f32x4.add(v128.load(c < firstPixel ? first + c : ZEROS), v128.load(second + c));
      v128.store(to + c, atLeast(sum, least));
    }
  }
}

export function pool(from: usize, to: usize, width: usize, height: usize, pixel: usize): void {
  const row = width * pixel;
  for (let y: usize = 0; y < height; y += 2) {
    for (let x: usize = 0; x < width; x += 2) {
      const start = from + y * row + x * pixel;
      for (let at = start; at < start + pixel; at += 16, to += 16) {
        const upper = f32x4.pmax(v128.load(at), v128.load(at + pixel));
        const lower = f32x4.pmax(v128.load(at + row), v128.load(at + row + pixel));
        v128.store(to, f32x4.pmax(upper, lower));
      }
    }
  }
}

/** The second nearest source pixel of a doubled one. */
function neighbour(doubled: i32, length: i32): i32 {
  return min(length - 1, max(0, (doubled >> 1) + (doubled & 1 ? 1 : -1)));
}

function quarterTowards(near: v128, far: v128): v128 {
  return plusProduct(near, f32x4.sub(far, near), f32x4.splat(0.25));
}

/** Doubles both sides bilinearly, with pixels' centres at halves. */
export function double(from: usize, to: usize, width: i32, height: i32, pixel: usize): void {
  for (let y = 0; y < 2 * height; y++) {
    const near = from + <usize>((y >> 1) * width) * pixel;
    const far = from + <usize>(neighbour(y, height) * width) * pixel;
    for (let x = 0; x < 2 * width; x++) {
      const own = <usize>(x >> 1) * pixel;
      const other = <usize>neighbour(x, width) * pixel;
      for (let c: usize = 0; c < pixel; c += 16, to += 16) {
        const a = quarterTowards(v128.load(near + own + c), v128.load(near + other + c));
        const b = quarterTowards(v128.load(far + own + c), v128.load(far + other + c));
        v128.store(to, quarterTowards(a, b));
      }
    }
  }
}

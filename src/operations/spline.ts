import { hasAlpha, maxSample, type Raster } from '../base/raster.ts';

/** The pole of the filter that undoes the cubic B-spline's own blur (Unser, Aldroubi and Eden, 1993). */
const POLE = Math.sqrt(3) - 2;
const GAIN = 6;
/** Samples after which the pole's powers are below float precision. */
const HORIZON = 14;

/** Reflects a position about the first and last of `length` samples. */
export function mirrored(position: number, length: number): number {
  if (position >= 0 && position < length) return position;
  if (length === 1) return 0;
  const period = 2 * length - 2;
  const folded = Math.abs(position) % period;
  return folded < length ? folded : period - folded;
}

/** Turns `length` samples into coefficients, in `lanes` interleaved lines at once, so memory is read in order. */
function prefilter(data: Float32Array, start: number, length: number, lanes: number): void {
  if (length === 1) return;
  const end = start + length * lanes;
  for (let i = start; i < start + lanes; i++) {
    let sum = 0;
    for (let k = HORIZON; k >= 0; k--) sum = sum * POLE + data[i + mirrored(k, length) * lanes];
    data[i] = sum * GAIN;
  }
  for (let i = start + lanes; i < end; i++) data[i] = data[i] * GAIN + POLE * data[i - lanes];
  for (let i = end - lanes; i < end; i++)
    data[i] = (POLE / (POLE * POLE - 1)) * (data[i] + POLE * data[i - lanes]);
  for (let i = end - lanes - 1; i >= start; i--) data[i] = POLE * (data[i + lanes] - data[i]);
}

function premultiplied({ data, channels }: Raster): Float32Array {
  const samples = new Float32Array(data);
  if (!hasAlpha(channels)) return samples;
  const opaque = maxSample(data);
  for (let alpha = channels - 1; alpha < samples.length; alpha += channels) {
    for (let c = 1; c < channels; c++) samples[alpha - c] *= samples[alpha] / opaque;
  }
  return samples;
}

/** The four taps around a position on one axis. */
class Taps {
  readonly weights = new Float64Array(4);
  readonly offsets = new Int32Array(4);
  readonly #length: number;
  readonly #stride: number;

  constructor(length: number, stride: number) {
    this.#length = length;
    this.#stride = stride;
  }

  moveTo(position: number): void {
    const whole = Math.floor(position);
    const t = position - whole;
    const u = 1 - t;
    this.weights[0] = (u * u * u) / 6;
    this.weights[1] = 2 / 3 - t * t * (1 - t / 2);
    this.weights[2] = 2 / 3 - u * u * (1 - u / 2);
    this.weights[3] = (t * t * t) / 6;
    for (let k = 0; k < 4; k++) this.offsets[k] = mirrored(whole - 1 + k, this.#length) * this.#stride;
  }
}

/** The cubic B-spline surface that passes through every pixel of a raster, mirrored at its edges. */
export class Spline {
  readonly #coefficients: Float32Array;
  readonly #channels: number;
  readonly #across: Taps;
  readonly #down: Taps;

  constructor(raster: Raster) {
    const { width, height, channels } = raster;
    const row = width * channels;
    this.#coefficients = premultiplied(raster);
    this.#channels = channels;
    this.#across = new Taps(width, channels);
    this.#down = new Taps(height, row);
    for (let y = 0; y < height; y++) prefilter(this.#coefficients, y * row, width, channels);
    prefilter(this.#coefficients, 0, height, row);
  }

  /** Writes the value at (x, y) to `pixel`: on the raster's scale, colour times alpha, and not clipped. */
  sample(x: number, y: number, pixel: Float64Array): void {
    this.#across.moveTo(x);
    this.#down.moveTo(y);
    const data = this.#coefficients;
    const { weights, offsets } = this.#across;
    const down = this.#down;
    for (let c = 0; c < this.#channels; c++) {
      let sum = 0;
      for (let k = 0; k < 4; k++) {
        const row = down.offsets[k] + c;
        const left = weights[0] * data[row + offsets[0]] + weights[1] * data[row + offsets[1]];
        const right = weights[2] * data[row + offsets[2]] + weights[3] * data[row + offsets[3]];
        sum += down.weights[k] * (left + right);
      }
      pixel[c] = sum;
    }
  }
}

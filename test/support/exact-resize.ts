import { maxSample } from '../../src/base/raster.ts';

// The definition of a resize, evaluated directly in double precision. It shares no code with the core.

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

export const EXACT_KERNELS = {
  lanczos3: { radius: 3, weight: (x) => sinc(x) * sinc(x / 3) },
  gaussian: { radius: 2.5, weight: (x) => Math.exp(-2 * x * x) },
};

const mod = (a, n) => ((a % n) + n) % n;
export const toLight = (v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
export const fromLight = (v) => (v <= 0.0031308 ? v * 12.92 : 1.055 * v ** (1 / 2.4) - 0.055);

/** For each output pixel: its weight on each source line, and how far round the other axis that line is turned. */
function taps(length, size, edge, { radius, weight }, shift, otherLength) {
  const scale = length / size;
  const stretch = Math.max(1, scale);
  return Array.from({ length: size }, (_, i) => {
    const centre = (i + 0.5) * scale - 0.5 - shift;
    const found = new Map();
    let sum = 0;
    for (let p = Math.ceil(centre - radius * stretch); p <= centre + radius * stretch; p++) {
      if (edge === 'none' && (p < 0 || p >= length)) continue;
      const place = mod(p, edge === 'pinch' ? 2 * length : length);
      const w = weight((p - centre) / stretch);
      found.set(place, (found.get(place) ?? 0) + w);
      sum += w;
    }
    return [...found].flatMap(([place, w]) =>
      place < length
        ? [{ line: place, turn: 0, weight: w / sum }]
        : [Math.floor, Math.ceil].map((round) => ({
            line: 2 * length - 1 - place,
            turn: round(otherLength / 2),
            weight: w / sum / 2,
          })),
    );
  });
}

/** Gives unclipped samples from 0 to 1. */
export function exactResize(
  source,
  width,
  height,
  { kernel = 'lanczos3', edges = {}, linear, shift = {} } = {},
) {
  const { width: W, height: H, channels } = source;
  const filter = EXACT_KERNELS[kernel] ?? kernel;
  const colours = channels % 2 ? channels : channels - 1;
  const white = maxSample(source.data);
  const unit = new Float64Array(source.data);
  for (let i = 0; i < unit.length; i++) unit[i] /= white;
  for (let i = 0; i < unit.length; i += channels) {
    const alpha = colours < channels ? unit[i + colours] : 1;
    for (let c = 0; c < colours; c++) unit[i + c] = (linear ? toLight(unit[i + c]) : unit[i + c]) * alpha;
  }
  const columns = taps(W, width, edges.x ?? 'none', filter, shift.x ?? 0, H);
  const rows = taps(H, height, edges.y ?? 'none', filter, shift.y ?? 0, W);
  function sumAlong(row, across, c) {
    let sum = 0;
    for (let k = 0; k < across.length; k++) {
      const { line, turn, weight } = across[k];
      const x = row.turn ? (line + row.turn) % W : line;
      const y = turn ? (row.line + turn) % H : row.line;
      sum += weight * unit[(y * W + x) * channels + c];
    }
    return sum;
  }
  const out = new Float64Array(width * height * channels);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const o = pixel * channels;
    for (let c = 0; c < channels; c++) {
      const across = columns[pixel % width];
      for (const row of rows[Math.floor(pixel / width)]) out[o + c] += row.weight * sumAlong(row, across, c);
    }
    const alpha = colours < channels ? out[o + colours] : 1;
    for (let c = 0; c < colours; c++) {
      const straight = alpha > 0 ? out[o + c] / alpha : 0;
      out[o + c] = linear ? fromLight(straight) : straight;
    }
  }
  return out;
}

/** The largest error in output levels. Colour is not compared where the exact alpha is under `faintest`. */
export function worstError({ data, channels }, exact, faintest = 1 / 255) {
  const max = maxSample(data);
  const clip = max === 1 ? (v) => v : (v) => Math.min(1, Math.max(0, v));
  let worst = 0;
  for (let i = 0; i < exact.length; i++) {
    const last = i - (i % channels) + channels - 1;
    if (channels % 2 === 0 && i !== last && exact[last] < faintest) continue;
    worst = Math.max(worst, Math.abs(data[i] - clip(exact[i]) * max));
  }
  return worst;
}

import sharp from 'sharp';
import { createRaster, maxSample } from '../../src/base/raster.ts';

/** A raster whose sample for (x, y, channel) is `paint`'s value, from 0 to 1. */
export function painted(width, height, channels, type, paint) {
  const raster = createRaster({ width, height }, channels, type);
  const max = maxSample(raster.data);
  let i = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (let c = 0; c < channels; c++) {
        const value = paint(x, y, c) * max;
        raster.data[i++] = type === 'float32' ? value : Math.round(value);
      }
    }
  }
  return raster;
}

/** A repeatable stream of numbers from 0 up to 1. */
export function seededRandom(seed) {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export const noise = (width, height, channels = 3, type = 'uint8', seed = 1) =>
  painted(width, height, channels, type, seededRandom(seed));

/** Gentle waves, which lossy codecs keep well. */
export const waves = (width, height, channels = 3, type = 'uint8') =>
  painted(width, height, channels, type, (x, y, c) => 0.5 + 0.4 * Math.sin(x / 9 + c) * Math.cos(y / 7 - c));

const spaceOf = (channels, deep) => (channels <= 2 ? ['b-w', 'grey16'] : ['srgb', 'rgb16'])[Number(deep)];

/** A sharp pipeline that holds the raster, for making test files with an encoder that is not ours. */
export const toSharp = ({ data, width, height, channels }) =>
  sharp(data, { raw: { width, height, channels } }).toColourspace(
    spaceOf(channels, data instanceof Uint16Array),
  );

/** Decodes with sharp to RGB or RGBA, at the file's depth, ignoring any profile. */
export async function decoded(file, options = {}) {
  const image = sharp(file, { ignoreIcc: true, ...options });
  const deep = (await image.metadata()).depth === 'ushort';
  const { data, info } = await image
    .toColourspace(spaceOf(3, deep))
    .raw({ depth: deep ? 'ushort' : 'uchar' })
    .toBuffer({ resolveWithObject: true });
  const bytes = new Uint8Array(data);
  const { width, height, channels } = info;
  return { width, height, channels, data: deep ? new Uint16Array(bytes.buffer) : bytes };
}

export function pixelAt({ data, width, channels }, x, y) {
  const start = (y * width + x) * channels;
  return [...data.subarray(start, start + channels)];
}

function checkLengths(a, b) {
  if (a.length !== b.length) throw new Error(`Cannot compare ${a.length} samples with ${b.length}.`);
}

export function maxDifference(a, b) {
  checkLengths(a, b);
  let worst = 0;
  for (let i = 0; i < a.length; i++) worst = Math.max(worst, Math.abs(a[i] - b[i]));
  return worst;
}

export function psnr(a, b, peak = 255) {
  checkLengths(a, b);
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
  return 10 * Math.log10((peak * peak * a.length) / sum);
}

/** The left, top, right and bottom of the pixels that are darker than 200 on white. */
export async function inkBox(file) {
  const { data, info } = await sharp(file)
    .flatten({ background: 'white' })
    .greyscale()
    .raw()
    .toBuffer({ resolveWithObject: true });
  let box = [Infinity, Infinity, 0, 0];
  for (const [i, level] of data.entries()) {
    const [x, y] = [i % info.width, Math.floor(i / info.width)];
    if (level < 200)
      box = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x + 1), Math.max(box[3], y + 1)];
  }
  return box;
}

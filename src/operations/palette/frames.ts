import type { Colour, Raster } from '../../base/raster.ts';
import { ALPHA_RULES, type PaletteSettings, straightRgba } from '../to-palette.ts';
import { Matcher } from './matcher.ts';
import { pointsOf, readPoint } from './points.ts';

// The colours of several frames together. Most of a frame usually repeats the one before, and is not looked at again.

export type AlphaRule = PaletteSettings['alpha'];

/** 8-bit straight RGBA, in which all clear pixels are zero. */
export type Rgba = Raster & { readonly data: Uint8Array };

export const toRgba = (frame: Raster, alpha: AlphaRule): Rgba => ({
  width: frame.width,
  height: frame.height,
  channels: 4,
  data: straightRgba(frame, ALPHA_RULES[alpha]),
});

const keysOf = ({ data }: Rgba): Int32Array => new Int32Array(data.buffer, data.byteOffset, data.length / 4);

const MOST_SAMPLED = 2 ** 20;

/** Samples the first frame's pixels and those that each later frame changes, since a file stores no others. */
export function sampleOf(frames: readonly Rgba[]): Uint8Array {
  const sample = new Int32Array(Math.min(MOST_SAMPLED, (frames.length * frames[0].data.length) / 4) + 1);
  let [length, step, seen, hasClear] = [0, 1, 0, false];
  let before: Int32Array | undefined;
  for (const keys of frames.map(keysOf)) {
    for (let i = 0; i < keys.length; i++) {
      hasClear ||= keys[i] === 0;
      if (keys[i] === before?.[i] || seen++ % step !== 0) continue;
      sample[length++] = keys[i];
      if (length < MOST_SAMPLED) continue;
      // Every other one makes room, and from here on half as many are taken.
      [length, step, seen] = [length / 2, 2 * step, 1];
      for (let kept = 0; kept < length; kept++) sample[kept] = sample[2 * kept];
    }
    before = keys;
  }
  if (hasClear) sample[length++] = 0;
  return new Uint8Array(sample.buffer, 0, 4 * length);
}

/** Each frame in the palette's nearest colours, with the sum of its squared errors. */
export function* remapFrames(
  frames: readonly Rgba[],
  palette: readonly Colour[],
): Generator<{ indexed: Raster; error: number }> {
  const matcher = new Matcher(pointsOf(palette));
  const [entries, point] = [Uint8Array.from(palette.flat()), new Float64Array(4)];
  const indices = new Uint8Array(frames[0].data.length / 4);
  let error = 0;
  function errorAt({ data }: Rgba, pixel: number): number {
    let sum = 0;
    for (let channel = 0; channel < 4; channel++)
      sum += (data[4 * pixel + channel] - entries[4 * indices[pixel] + channel]) ** 2;
    return sum;
  }
  for (const [i, frame] of frames.entries()) {
    const keys = keysOf(frame);
    const before = i > 0 ? keysOf(frames[i - 1]) : undefined;
    for (let pixel = 0; pixel < keys.length; pixel++) {
      if (keys[pixel] === before?.[pixel]) continue;
      if (before) error -= errorAt(frames[i - 1], pixel);
      if (keys[pixel] === keys[pixel - 1]) {
        indices[pixel] = indices[pixel - 1];
      } else {
        readPoint(frame.data, 4 * pixel, point);
        indices[pixel] = matcher.match(point, 0, point[3]);
      }
      error += errorAt(frame, pixel);
    }
    yield { indexed: { ...frame, channels: 1, palette, data: indices.slice() }, error };
  }
}

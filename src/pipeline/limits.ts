import { TruesizeError } from '../base/errors.ts';
import type { Size } from '../base/raster.ts';
import type { Header } from '../codecs/reader.ts';

export interface Limits {
  /** The most pixels in all frames together. */
  readonly maxPixels: number;
  /** Default: `maxPixels`. */
  readonly maxOutputPixels?: number;
  readonly maxFrames: number;
  /** The job's time limit. */
  readonly maxSeconds: number;
  /** Bytes that a job could have if it ran alone. */
  readonly maxMemory: number;
}

export const DEFAULT_LIMITS: Limits = {
  maxPixels: 270_000_000,
  maxFrames: 2000,
  maxSeconds: 60,
  maxMemory: Infinity,
};

/** Weight tables grow with a side's length, whatever the area. */
const LONGEST_SIDE = 1_000_000;

const count = (value: number): string => value.toLocaleString('en');

/** `what` completes "The … is 10 by 20 pixels". */
export function checkPixels(what: string, { width, height }: Size, frames: number, limits: Limits): void {
  if (frames > limits.maxFrames) {
    const detail = `The ${what} has ${count(frames)} frames; the limit is ${count(limits.maxFrames)}.`;
    throw new TruesizeError('too_many_frames', detail);
  }
  const size = `The ${what} is ${width} by ${height} pixels${frames > 1 ? ` in ${frames} frames` : ''}`;
  if (!(width * height * frames <= limits.maxPixels)) {
    throw new TruesizeError('too_many_pixels', `${size}; the limit is ${count(limits.maxPixels)} pixels.`);
  }
  if (Math.max(width, height) > LONGEST_SIDE) {
    throw new TruesizeError('too_many_pixels', `${size}; the limit for a side is ${count(LONGEST_SIDE)}.`);
  }
}

export const checkOutputPixels = (what: string, size: Size, frames: number, limits: Limits): void =>
  checkPixels(what, size, frames, { ...limits, maxPixels: limits.maxOutputPixels ?? limits.maxPixels });

/** An animation counts with its first `frames`. */
export const checkSourcePixels = (header: Header, limits: Limits, frames = 1): void =>
  checkPixels('image', header, header.animation ? Math.min(frames, header.frames) : 1, limits);

/** For one page, counted from 1. The frames that are decoded to reach it count too, unless the decoder bounds that work. */
export const checkPagePixels = (header: Header, limits: Limits, page = 1): void =>
  checkSourcePixels(header, limits, header.playsInPlace ? 1 : page);

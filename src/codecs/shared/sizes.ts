import { damaged, TruesizeError } from '../../base/errors.ts';
import { areaOf, type Size } from '../../base/raster.ts';
import type { ByteReader } from '../../bytes/byte-reader.ts';

export const square = (side: number): Size => ({ width: side, height: side });

export function checkSize(format: string, { width, height }: Size): void {
  if (width < 1 || height < 1) throw damaged(format, `its size is ${width} by ${height} pixels`);
}

/** Called before allocating, with the fewest bytes that could hold the pixels which a header declares. */
export function checkRoom(reader: ByteReader, fewestBytes: number): void {
  if (reader.remaining < fewestBytes) {
    throw damaged(reader.format, 'it is cut short, with too little data for its size');
  }
}

const MAX_REPLAYED_PIXELS = 2 ** 30;

/** Setting up a frame costs as much as decoding this many pixels. */
const FRAME_OVERHEAD = 2 ** 14;

/** Bounds the work of decoding the frames before the one that is asked for, which the pixel limit does not count. */
export function checkReplay(format: string, frames: readonly Size[], times = 1): void {
  const pixels = frames.reduce((sum, frame) => sum + areaOf(frame) + FRAME_OVERHEAD, 0);
  if (times * pixels <= MAX_REPLAYED_PIXELS) return;
  const advice = 'Ask for one frame near its start with "page".';
  throw new TruesizeError('too_costly', `The ${format} animation is too long to decode this far. ${advice}`);
}

import type { Samples } from '../base/raster.ts';

/** Spreads big-endian samples of one channel over interleaved ones, whose type gives their size. */
export function scatterPlane(plane: Uint8Array, target: Samples, channel: number, channels: number): void {
  if (target instanceof Uint8Array) {
    for (let from = 0, to = channel; to < target.length; to += channels) target[to] = plane[from++];
  } else if (target instanceof Uint16Array) {
    for (let from = 0, to = channel; to < target.length; from += 2, to += channels) {
      target[to] = (plane[from] << 8) | plane[from + 1];
    }
  } else {
    const view = new DataView(plane.buffer, plane.byteOffset, plane.length);
    for (let from = 0, to = channel; to < target.length; from += 4, to += channels) {
      target[to] = view.getFloat32(from);
    }
  }
}

/** One channel of interleaved 8-bit or 16-bit samples, big-endian. */
export function gatherPlane(source: Samples, channel: number, channels: number): Uint8Array {
  const plane = Buffer.allocUnsafe(source.byteLength / channels);
  const wide = source instanceof Uint16Array;
  for (let from = channel, to = 0; from < source.length; from += channels) {
    if (wide) plane[to++] = source[from] >> 8;
    plane[to++] = source[from];
  }
  return plane;
}

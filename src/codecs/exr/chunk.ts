import { inflateSync } from 'node:zlib';
import { attempt } from '../../base/attempt.ts';
import { damaged } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { halfValues } from '../../packing/floats.ts';
import type { Rectangle } from '../shared/changes.ts';
import { bytesIn, type Channel, FORMAT, SAMPLE_TYPE } from './header.ts';

/** One channel's share of a chunk, which is a tile or a few rows. Its size counts its samples. */
export interface Plane extends Size {
  readonly channel: Channel;
}

export interface Chunk extends Rectangle {
  readonly planes: readonly Plane[];
}

/** Gives each plane of a chunk, row after row: in its own type with the low byte first, or as floats. */
export type Expander = (data: Buffer, chunk: Chunk) => (Uint8Array | Float32Array)[];

/** Counts the coordinates in a span that are multiples of the step. */
const countIn = (start: number, length: number, step: number): number =>
  Math.ceil((start + length) / step) - Math.ceil(start / step);

export const chunkOf = (area: Rectangle, channels: readonly Channel[]): Chunk => ({
  ...area,
  planes: channels.map((channel) => ({
    channel,
    width: countIn(area.left, area.width, channel.xStep),
    height: countIn(area.top, area.height, channel.yStep),
  })),
});

export const planeBytes = ({ width, height, channel }: Plane): number => width * height * bytesIn(channel);

export const chunkBytes = ({ planes }: Pick<Chunk, 'planes'>): number =>
  planes.reduce((sum, plane) => sum + planeBytes(plane), 0);

export const corrupt = () => damaged(FORMAT, 'its compressed data is corrupt');

export function inflated(data: Uint8Array, mostBytes: number): Buffer {
  const bytes =
    data.length === 0
      ? Buffer.alloc(0)
      : attempt(() => inflateSync(data, { maxOutputLength: Math.max(1, mostBytes) }));
  if (!bytes) throw corrupt();
  return bytes;
}

/** For methods that store a chunk by rows, and each row by channels. `fill` is called for the rows in that order. */
export function planesOfRows(
  { top, height, planes }: Chunk,
  fill: (row: Uint8Array, plane: Plane) => void,
): Uint8Array[] {
  const results = planes.map((plane) => new Uint8Array(planeBytes(plane)));
  for (let y = top; y < top + height; y++) {
    for (const [i, plane] of planes.entries()) {
      const { yStep } = plane.channel;
      const length = plane.width * bytesIn(plane.channel);
      const start = countIn(top, y - top, yStep) * length;
      if (y % yStep === 0) fill(results[i].subarray(start, start + length), plane);
    }
  }
  return results;
}

/** The bytes start at a multiple of their samples' size. */
export function floatsOf(samples: Uint8Array | Float32Array, { type }: Channel): Float32Array {
  if (samples instanceof Float32Array) return samples;
  const { buffer, byteOffset, length } = samples;
  if (type === SAMPLE_TYPE.float) return new Float32Array(buffer, byteOffset, length / 4);
  if (type === SAMPLE_TYPE.integer) return new Float32Array(new Uint32Array(buffer, byteOffset, length / 4));
  const words = new Uint16Array(buffer, byteOffset, length / 2);
  const values = halfValues();
  const floats = new Float32Array(length / 2);
  for (let i = 0; i < floats.length; i++) floats[i] = values[words[i]];
  return floats;
}

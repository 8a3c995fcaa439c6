import {
  channelsFor,
  createRaster,
  isGrey,
  type Raster,
  type Samples,
  type Size,
} from '../../base/raster.ts';
import { blendOver } from '../../operations/blend.ts';
import { withChannels } from '../../operations/convert.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import type { Header, SourceImage } from '../reader.ts';
import type { Rectangle } from './changes.ts';
import { checkReplay } from './sizes.ts';

/** What becomes of a frame's rectangle before the next frame, by APNG's numbers. The background is transparent. */
export const DISPOSAL = { none: 0, background: 1, previous: 2 } as const;

/** A frame that is stored as a change to a canvas. */
export interface Patch extends Rectangle {
  readonly disposal: number;
  /** Whether it is laid over the canvas, instead of replacing its part of it. */
  readonly blends: boolean;
}

/** Each row of the canvas, cut to as much of the frame's rectangle as lies on it. */
const rowsUnder = (canvas: Raster, { left, top, width, height }: Rectangle): Samples[] =>
  Array.from({ length: Math.min(height, canvas.height - top) }, (_, y) =>
    rowOf(canvas, top + y).subarray(left * canvas.channels, (left + width) * canvas.channels),
  );

/** The pixels of an animation that is stored as patches. `decode` plays it up to `page`. */
export function player<Frame extends Patch>(
  format: string,
  header: Header,
  page: number,
  patches: readonly Frame[],
  decodePatch: (patch: Frame) => Promise<Raster>,
): Pick<SourceImage, 'decode' | 'frames'> {
  async function* playFrom(first: number): AsyncGenerator<Raster> {
    checkReplay(format, header, first);
    const canvas = createRaster(header, channelsFor(isGrey(header.channels), true), header.sampleType);
    for (const [index, patch] of patches.entries()) {
      const rows = rowsUnder(canvas, patch);
      const picture = rows[0]?.length ? withChannels(await decodePatch(patch), canvas.channels) : canvas;
      const before = patch.disposal === DISPOSAL.previous ? rows.map((row) => row.slice()) : [];
      for (const [y, row] of rows.entries()) {
        const source = rowOf(picture, y).subarray(0, row.length);
        if (patch.blends) blendOver({ data: row, channels: canvas.channels }, source);
        else row.set(source);
      }
      if (index >= first) yield withChannels({ ...canvas, data: canvas.data.slice() }, header.channels);
      for (const [y, row] of before.entries()) rows[y].set(row);
      if (patch.disposal === DISPOSAL.background) for (const row of rows) row.fill(0);
    }
  }
  return { decode: async () => (await playFrom(page).next()).value, frames: () => playFrom(0) };
}

/** The canvas starts transparent, so even opaque frames can leave holes. */
export function leavesHoles(frames: readonly Patch[], { width, height }: Size): boolean {
  const covers = (frame: Patch) =>
    frame.left + frame.top === 0 && frame.width >= width && frame.height >= height;
  const clears =
    frames[0].disposal !== DISPOSAL.none ||
    frames.slice(0, -1).some(({ disposal }) => disposal === DISPOSAL.background);
  return !frames.every(covers) && (clears || !covers(frames[0]));
}

import {
  channelsFor,
  createRaster,
  isGrey,
  maxSample,
  type Raster,
  type Samples,
  type Size,
} from '../../base/raster.ts';
import { withChannels } from '../../operations/convert.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import type { Header, SourceImage } from '../codec.ts';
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

function blendRow(under: Samples, over: Samples, channels: number): void {
  const max = maxSample(under);
  for (let at = channels - 1; at < under.length; at += channels) {
    const top = over[at];
    if (top === 0) continue;
    const showing = (under[at] * (max - top)) / max;
    for (let i = at - channels + 1; i < at; i++) {
      under[i] = (over[i] * top + under[i] * showing) / (top + showing) + 0.5;
    }
    under[at] = top + showing + 0.5;
  }
}

/** Gives a `decode` that plays the animation up to `page`, or to its end. */
export const player =
  <Frame extends Patch>(
    format: string,
    header: Header,
    page: number,
    frames: readonly Frame[],
    decodeFrame: (frame: Frame) => Promise<Raster>,
  ): SourceImage['decode'] =>
  async ({ allFrames }) => {
    const [first, last] = allFrames ? [0, frames.length - 1] : [page, page];
    checkReplay(format, header, first);
    const canvas = createRaster(header, channelsFor(isGrey(header.channels), true), header.sampleType);
    const shown: Raster[] = [];
    for (const [index, frame] of frames.slice(0, last + 1).entries()) {
      const rows = rowsUnder(canvas, frame);
      const picture = rows[0]?.length ? withChannels(await decodeFrame(frame), canvas.channels) : canvas;
      const before = frame.disposal === DISPOSAL.previous ? rows.map((row) => row.slice()) : [];
      for (const [y, row] of rows.entries()) {
        const source = rowOf(picture, y).subarray(0, row.length);
        if (frame.blends) blendRow(row, source, canvas.channels);
        else row.set(source);
      }
      if (index >= first) shown.push(withChannels({ ...canvas, data: canvas.data.slice() }, header.channels));
      for (const [y, row] of before.entries()) rows[y].set(row);
      if (frame.disposal === DISPOSAL.background) for (const row of rows) row.fill(0);
    }
    return shown;
  };

/** The canvas starts transparent, so even opaque frames can leave holes. */
export function leavesHoles(frames: readonly Patch[], { width, height }: Size): boolean {
  const covers = (frame: Patch) =>
    frame.left + frame.top === 0 && frame.width >= width && frame.height >= height;
  const clears =
    frames[0].disposal !== DISPOSAL.none ||
    frames.slice(0, -1).some(({ disposal }) => disposal === DISPOSAL.background);
  return !frames.every(covers) && (clears || !covers(frames[0]));
}

import { bytesPerSample, createRaster, type Raster, type Samples, type Size } from '../../base/raster.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import type { SourceImage } from '../reader.ts';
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

/** The canvas, a copy of what a frame covers, and a frame that is decoded apart. */
const SCRATCH_FRAMES = 3;

/** Each row of the canvas, cut to as much of the frame's rectangle as lies on it. */
const rowsUnder = (canvas: Raster, { left, top, width, height }: Rectangle): Samples[] =>
  Array.from({ length: Math.min(height, canvas.height - top) }, (_, y) =>
    rowOf(canvas, top + y).subarray(left * canvas.channels, (left + width) * canvas.channels),
  );

const covers = (frame: Patch, { width, height }: Size): boolean =>
  frame.left + frame.top === 0 && frame.width >= width && frame.height >= height;

/** The last frame up to `page` that does not depend on those before it. */
function keyFrameFor(page: number, patches: readonly Patch[], canvas: Size): number {
  const replacesAll = (patch: Patch) =>
    covers(patch, canvas) && !patch.blends && patch.disposal !== DISPOSAL.previous;
  const clearsAll = (patch: Patch) => covers(patch, canvas) && patch.disposal === DISPOSAL.background;
  return patches.findLastIndex(
    (patch, i) => i <= page && (i === 0 || replacesAll(patch) || clearsAll(patches[i - 1])),
  );
}

/**
 * An animation that is stored as patches, whose `decode` plays it up to `page`. `draw` puts a patch on the canvas, of
 * which it is given the rows that lie under the patch.
 */
export function played<Frame extends Patch>(
  format: string,
  { header, metadata }: Pick<SourceImage, 'header' | 'metadata'>,
  page: number,
  patches: readonly Frame[],
  draw: (patch: Frame, rows: readonly Samples[]) => void | Promise<void>,
): SourceImage {
  const { channels, sampleType } = header;
  async function* playFrom(first: number): AsyncGenerator<Raster> {
    const key = keyFrameFor(first, patches, header);
    checkReplay(format, patches.slice(key, first));
    const canvas = createRaster(header, channels, sampleType);
    for (let index = key; index < patches.length; index++) {
      const patch = patches[index];
      const rows = rowsUnder(canvas, patch);
      const before = patch.disposal === DISPOSAL.previous ? rows.map((row) => row.slice()) : [];
      if (rows[0]?.length) await draw(patch, rows);
      if (index === patches.length - 1) return yield canvas;
      if (index >= first) yield { ...canvas, data: canvas.data.slice() };
      for (const [y, row] of before.entries()) rows[y].set(row);
      if (patch.disposal === DISPOSAL.background) for (const row of rows) row.fill(0);
    }
  }
  const scratchPerPixel = patches.length > 1 ? SCRATCH_FRAMES * channels * bytesPerSample(sampleType) : 0;
  return {
    header: { ...header, playsInPlace: true, scratchPerPixel },
    metadata,
    decode: async () => (await playFrom(Math.min(page, patches.length - 1)).next()).value,
    frames: () => playFrom(0),
  };
}

/** The canvas starts transparent, so even opaque frames can leave holes. */
export function leavesHoles(frames: readonly Patch[], canvas: Size): boolean {
  const clears =
    frames[0].disposal !== DISPOSAL.none ||
    frames.slice(0, -1).some(({ disposal }) => disposal === DISPOSAL.background);
  return !frames.every((frame) => covers(frame, canvas)) && (clears || !covers(frames[0], canvas));
}

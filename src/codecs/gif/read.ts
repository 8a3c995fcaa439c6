import { attempt } from '../../base/attempt.ts';
import { damaged } from '../../base/errors.ts';
import { areaOf, hasAlpha, type Size } from '../../base/raster.ts';
import { GIF_TRAILER, gifBlocks } from '../../containers/gif-blocks.ts';
import { extractFromGif } from '../../metadata/containers/gif.ts';
import type { SourceImage } from '../reader.ts';
import { openWithSharp } from '../shared/delegated.ts';
import { leavesHoles, played } from '../shared/play.ts';
import { drawFrame } from './draw.ts';
import { CONTROL, type GifFrame, gifFrames } from './frames.ts';

/** Refuses a file that is cut short. */
function checkWhole(file: Buffer, lacksFrames: boolean): void {
  let frameIsDue = false;
  for (const block of gifBlocks(file))
    frameIsDue = block.kind === 'extension' && block.bytes[0] === CONTROL.label;
  if (lacksFrames || (frameIsDue && file.at(-1) !== GIF_TRAILER)) throw damaged('GIF', 'it is cut short');
}

/** As in browsers, the canvas grows to hold the first frame, and later frames are cut to it. */
const canvasOf = (file: Buffer, { left, top, width, height }: GifFrame): Size => ({
  width: Math.max(file.readUInt16LE(6), left + width),
  height: Math.max(file.readUInt16LE(8), top + height),
});

/** A frame may hang over the canvas by this many pixels. More would be a way round the pixel limit. */
const SPARE_PIXELS = 2 ** 22;

/** The frames as far as the file is whole. */
function wholeFrames(file: Buffer): GifFrame[] {
  const frames: GifFrame[] = [];
  attempt(() => {
    for (const frame of gifFrames(file)) frames.push(frame);
  });
  return frames;
}

/**
 * sharp reads the delays and the number of loops. We play the frames ourselves, one at a time, and as browsers do: the
 * canvas is transparent wherever no frame shows.
 */
export async function openGif(bytes: Buffer, page: number): Promise<SourceImage> {
  const { header: bySharp, metadata } = await openWithSharp('GIF', bytes, 0, () => extractFromGif(bytes));
  const frames = wholeFrames(bytes).slice(0, bySharp.frames);
  if (frames.length === 0) throw damaged('GIF', 'it has no frame');
  const canvas = canvasOf(bytes, frames[0]);
  const isSeeThrough = hasAlpha(bySharp.channels) || leavesHoles(frames, canvas);
  const header = { ...bySharp, ...canvas, channels: isSeeThrough ? 4 : 3 } as const;
  let isChecked = false;
  return played('GIF', { header, metadata }, page, frames, (frame, rows) => {
    if (!isChecked) checkWhole(bytes, frames.length < header.frames);
    isChecked = true;
    if (areaOf(frame) > areaOf(canvas) + SPARE_PIXELS)
      throw damaged('GIF', 'a frame is far larger than its canvas');
    drawFrame(frame, rows, isSeeThrough);
  });
}

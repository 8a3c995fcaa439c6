import { attempt } from '../../base/attempt.ts';
import { damaged } from '../../base/errors.ts';
import { hasAlpha, type Size } from '../../base/raster.ts';
import { GIF_TRAILER, gifBlocks } from '../../containers/gif-blocks.ts';
import { extractFromGif } from '../../metadata/containers/gif.ts';
import { decodeWithSharp } from '../../sharp/decode.ts';
import type { Header, SourceImage } from '../reader.ts';
import { openWithSharp } from '../shared/delegated.ts';
import { DISPOSAL, leavesHoles, player } from '../shared/play.ts';
import { CONTROL, fileOfFrame, type GifFrame, gifFrames } from './frames.ts';

/** Refuses a file that is cut short. After the first frame, sharp would show what is left without complaint. */
function checkWhole(file: Buffer): void {
  let frameIsDue = false;
  for (const block of gifBlocks(file))
    frameIsDue = block.kind === 'extension' && block.bytes[0] === CONTROL.label;
  if (frameIsDue && file.at(-1) !== GIF_TRAILER) throw damaged('GIF', 'it is cut short');
}

/** As in browsers, the canvas grows to hold the first frame, and later frames are cut to it. */
const canvasOf = (file: Buffer, { left, top, width, height }: GifFrame): Size => ({
  width: Math.max(file.readUInt16LE(6), left + width),
  height: Math.max(file.readUInt16LE(8), top + height),
});

/** A frame may hang over the canvas by this many pixels. More would be a way round the pixel limit. */
const SPARE_PIXELS = 2 ** 22;

/**
 * Browsers leave the canvas transparent wherever no frame shows. sharp does so only around frames that have a clear
 * index, and it changes some sizes of canvas. Where either difference would show, we play the frames ourselves.
 */
function asBrowsersPlay(image: SourceImage, file: Buffer, page: number): SourceImage {
  const frames = attempt(() => [...gifFrames(file)]);
  if (frames?.length !== image.header.frames) return image;
  const canvas = canvasOf(file, frames[0]);
  const hadAlpha = hasAlpha(image.header.channels);
  const hasHoles = leavesHoles(frames, canvas);
  const paintsBackground = frames
    .slice(0, -1)
    .some(({ disposal, control }) => disposal === DISPOSAL.background && !control);
  const isSameSize = canvas.width === image.header.width && canvas.height === image.header.height;
  if (isSameSize && !(hadAlpha ? paintsBackground : hasHoles)) return image;
  const header: Header = {
    ...image.header,
    ...canvas,
    channels: hadAlpha || hasHoles ? 4 : 3,
    scratchPerPixel: 12,
  };
  function decodeFrame(frame: GifFrame) {
    if (frame.width * frame.height > canvas.width * canvas.height + SPARE_PIXELS)
      throw damaged('GIF', 'a frame is far larger than its canvas');
    return decodeWithSharp('GIF', fileOfFrame(frame), header);
  }
  return { header, metadata: image.metadata, ...player('GIF', header, page, frames, decodeFrame) };
}

export async function openGif(bytes: Buffer, page: number): Promise<SourceImage> {
  const image = asBrowsersPlay(
    await openWithSharp('GIF', bytes, page, () => extractFromGif(bytes)),
    bytes,
    page,
  );
  const spool = image.offers?.spool;
  const checked =
    <T>(read: () => T) =>
    () => {
      checkWhole(bytes);
      return read();
    };
  return {
    ...image,
    decode: async () => checked(image.decode)(),
    frames: image.frames && checked(image.frames),
    offers: { spool: spool && { ...spool, open: checked(spool.open) } },
  };
}

import type { Region } from '../base/raster.ts';
import type { SourceImage } from '../codecs/codec.ts';
import { codecNamed } from '../codecs/registry.ts';
import { findPicture } from '../operations/trim.ts';
import type { Options } from '../options/options.ts';
import type { Host } from './host.ts';
import { checkPixels, type Limits } from './limits.ts';
import { decodePage } from './open.ts';
import { decodedBytes } from './plan/memory.ts';

/**
 * The plan depends on what is left, so the pixels are decoded first, and the image that this gives hands them over. A
 * drawing is measured at its own size, and drawn again at the output's.
 */
export async function withTrim(
  image: SourceImage,
  options: Options,
  limits: Limits,
  host: Host,
): Promise<{ image: SourceImage; trimmed?: Region }> {
  const [{ trim: tolerance = false, trimming, page, codec }, { header }] = [options, image];
  if (tolerance === false) return { image };
  const writer = codecNamed(codec)?.writer;
  const allFrames = !!header.animation && page === undefined && (!writer || !!writer.animates);
  checkPixels('image', header, header.animation ? header.frames : 1, limits);
  await host.reserve(decodedBytes(header, { allFrames }));
  const frames = allFrames ? await image.decode({ allFrames }) : [await decodePage(image)];
  const trimmed = findPicture(frames, { ...trimming, tolerance });
  if (header.scalable) return { image, trimmed };
  return {
    trimmed,
    image: {
      header: { ...header, shrinkable: false, renditions: undefined },
      metadata: () => image.metadata(),
      decode: async (request) => frames.splice(0).slice(0, request.allFrames ? undefined : 1),
    },
  };
}

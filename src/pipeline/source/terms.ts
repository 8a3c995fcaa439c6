import { invalidParameter, TruesizeError } from '../../base/errors.ts';
import { bytesPerSample } from '../../base/raster.ts';
import type { Codec } from '../../codecs/codec.ts';
import type { SourceImage } from '../../codecs/reader.ts';
import type { Options } from '../../options/options.ts';
import type { Limits } from '../limits.ts';
import { checkPixels, checkSourcePixels } from '../limits.ts';

// What a dialect may ask of the source itself, before any picture is made of it.

export function limitsFor({ sourceLimits }: Options, limits: Limits, fileBytes = 0): Limits {
  const { pixels, bytes = Infinity } = sourceLimits ?? {};
  if (fileBytes > bytes)
    throw new TruesizeError('too_many_bytes', `The source is larger than the limit of ${bytes} bytes.`);
  return pixels
    ? { ...limits, maxPixels: pixels, maxOutputPixels: limits.maxOutputPixels ?? limits.maxPixels }
    : limits;
}

export function passesThrough(
  { passesThrough: names = [], mustPassThrough }: Options,
  codec: Codec,
): boolean {
  if (names.includes(codec.name)) return true;
  if (!mustPassThrough) return false;
  throw invalidParameter(
    `Only a source that is ${names.join(' or ')} already can be given as that, and this is ${codec.title}.`,
  );
}

/** Cuts an animation short. Some decoders hold all frames at once, so those past the cut still count as memory. */
export function withFrameLimits(
  image: SourceImage,
  { mostFrames = Infinity, sourceLimits }: Options,
  limits: Limits,
): SourceImage {
  const { header } = image;
  const { animation, frames, channels, sampleType, scratchPerPixel = 0 } = header;
  if (!animation) return image;
  if (mostFrames === 1) return { ...image, header: { ...header, animation: undefined } };
  if (sourceLimits?.framePixels)
    checkPixels('frame', header, 1, { ...limits, maxPixels: sourceLimits.framePixels });
  if (frames <= mostFrames) return image;
  checkSourcePixels(header, limits, frames);
  return {
    ...image,
    header: {
      ...header,
      frames: mostFrames,
      animation: { ...animation, delays: animation.delays.slice(0, mostFrames) },
      scratchPerPixel:
        scratchPerPixel +
        (header.playsInPlace ? 0 : frames - mostFrames) * channels * bytesPerSample(sampleType),
    },
  };
}

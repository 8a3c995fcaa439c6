import { invalidParameter } from '../base/errors.ts';
import { composeTurns, type Turn, turnForOrientation } from '../base/orientation.ts';
import { bytesPerSample, channelsFor, createRaster, hasAlpha, isGrey, type Raster } from '../base/raster.ts';
import type { Header, SourceImage } from '../codecs/codec.ts';
import { stillHeader } from '../codecs/shared/still.ts';
import { type ChannelName, replaceChannel } from '../operations/channels.ts';
import { withSampleType } from '../operations/convert.ts';
import { turn } from '../operations/turn.ts';
import type { CHANNEL_PARTS } from './extras.ts';
import { decodePage, displayedSize, type OpenFile } from './open.ts';

export interface ChannelPart extends OpenFile {
  readonly name: (typeof CHANNEL_PARTS)[number];
}

const inverse = ({ transpose, flipX, flipY }: Turn): Turn =>
  transpose ? { transpose, flipX: flipY, flipY: flipX } : { transpose, flipX, flipY };

/** What parts are set into when there is no image: opaque black, of the first part's size. */
export function blankFor({ codec, image }: OpenFile): OpenFile {
  const size = displayedSize(image.header);
  const header = stillHeader({ ...size, channels: 1, bitsPerPixel: 8 });
  return {
    codec,
    image: { header, metadata: () => ({}), decode: async () => [createRaster(size, 1, 'uint8')] },
  };
}

function checkSize(header: Header, { name, image }: ChannelPart): void {
  const [wanted, found] = [header, image.header]
    .map(displayedSize)
    .map(({ width, height }) => `${width} by ${height}`);
  if (found !== wanted)
    throw invalidParameter(`The ${name} part is ${found} pixels; it must be ${wanted}, as the image is.`);
}

function headerWith(header: Header, parts: readonly ChannelPart[]): Header {
  const alphas = parts.filter(({ name }) => name === 'alpha').length;
  const channels = channelsFor(
    isGrey(header.channels) && alphas === parts.length,
    hasAlpha(header.channels) || alphas > 0,
  );
  const sampleType = parts
    .map(({ image }) => image.header.sampleType)
    .reduce((a, b) => (bytesPerSample(b) > bytesPerSample(a) ? b : a), header.sampleType);
  // The parts fit the pixels at this size alone.
  return { ...header, channels, sampleType, scalable: false, shrinkable: false, renditions: undefined };
}

/** The image with those channels replaced, before anything else is done to it. It is as deep as its deepest part. */
export function withChannelParts(image: SourceImage, parts: readonly ChannelPart[]): SourceImage {
  for (const part of parts) checkSize(image.header, part);
  const header = headerWith(image.header, parts);
  const toStored = inverse(turnForOrientation(header.orientation));
  return {
    header,
    metadata: () => image.metadata(),
    async decode({ allFrames }) {
      const frames: Raster[] = allFrames ? await image.decode({ allFrames }) : [await decodePage(image)];
      for (const { name, image: part } of parts) {
        const plane = turn(
          await decodePage(part),
          composeTurns(turnForOrientation(part.header.orientation), toStored),
        );
        for (const [i, frame] of frames.entries()) {
          frames[i] = replaceChannel(withSampleType(frame, header.sampleType), name[0] as ChannelName, plane);
        }
      }
      return frames;
    },
  };
}

import { invalidParameter } from '../../base/errors.ts';
import type { Turn } from '../../base/orientation.ts';
import { composeTurns, turnForOrientation } from '../../base/orientation.ts';
import type { Raster } from '../../base/raster.ts';
import { bytesPerSample, channelsFor, createRaster, hasAlpha, isGrey } from '../../base/raster.ts';
import type { Header, SourceImage } from '../../codecs/reader.ts';
import { stillHeader } from '../../codecs/shared/still.ts';
import type { ChannelName } from '../../operations/channels.ts';
import { replaceChannel } from '../../operations/channels.ts';
import { withSampleType } from '../../operations/convert.ts';
import { turn } from '../../operations/turn.ts';
import type { CHANNEL_PARTS } from './extras.ts';
import { displayedSize, type OpenFile } from './open.ts';

export interface ChannelPart extends OpenFile {
  readonly name: (typeof CHANNEL_PARTS)[number];
}

const inverse = ({ transpose, flipX, flipY }: Turn): Turn =>
  transpose ? { transpose, flipX: flipY, flipY: flipX } : { transpose, flipX, flipY };

/** Stands in for the image when only parts are given. It is opaque black, of the given part's size. */
export function blankFor({ codec, image }: OpenFile): OpenFile {
  const size = displayedSize(image.header);
  const header = stillHeader({ ...size, channels: 1, bitsPerPixel: 8 });
  return {
    codec,
    image: { header, metadata: () => ({}), decode: async () => createRaster(size, 1, 'uint8') },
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
  return { ...header, channels, sampleType, lossy: false };
}

/**
 * The image with those channels replaced. It is as deep as its deepest part. The parts fit only whole frames of the
 * header's size, so it offers nothing else.
 */
export function withChannelParts(image: SourceImage, parts: readonly ChannelPart[]): SourceImage {
  for (const part of parts) checkSize(image.header, part);
  const header = headerWith(image.header, parts);
  const toStored = inverse(turnForOrientation(header.orientation));
  const planes: Raster[] = [];
  async function withParts(frame: Raster): Promise<Raster> {
    let result = withSampleType(frame, header.sampleType);
    for (const [i, { name, image: part }] of parts.entries()) {
      planes[i] ??= turn(
        await part.decode(),
        composeTurns(turnForOrientation(part.header.orientation), toStored),
      );
      result = replaceChannel(result, name[0] as ChannelName, planes[i]);
    }
    return result;
  }
  return {
    header,
    metadata: () => image.metadata(),
    decode: async () => withParts(await image.decode()),
    async *frames() {
      for await (const frame of image.frames?.() ?? []) yield withParts(frame);
    },
  };
}

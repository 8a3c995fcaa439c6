import { damaged } from '../../base/errors.ts';
import { channelsFor } from '../../base/raster.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { inksToSrgb } from '../../colour/to-srgb.ts';
import { findBox, readBoxes } from '../../containers/iso-boxes.ts';
import { orientationOf } from '../../metadata/orientation.ts';
import { defineCodec } from '../codec.ts';
import type { Header, SourceImage } from '../reader.ts';
import { qualityScale } from '../shared/looks.ts';
import { square } from '../shared/sizes.ts';
import { stillHeader } from '../shared/still.ts';
import { findProfile, JP2_SIGNATURE, readDensity } from './boxes.ts';
import { type ChannelMap, readChannelMap } from './channels.ts';
import { CODESTREAM_SIGNATURE, FORMAT, readCodestream } from './codestream.ts';
import { checkPackets, scratchPerPixel } from './cost.ts';
import { decodePicture, finestOf, isDeep } from './decode.ts';
import { TILE_SIDE } from './encode.ts';
import { embedInJp2, extractFromJp2, headerBoxes } from './metadata.ts';
import { encodeJp2 } from './write.ts';

/** Keeps the number of tiles within the format's 16 bits. */
const MAX_SIDE = 1_000_000;

function colourModelOf({ space, colours }: ChannelMap): Header['colourModel'] {
  if (space === 'cmyk') return space;
  if (colours[0].lookup) return 'palette';
  return colours.length === 1 ? 'grey' : 'rgb';
}

async function open(bytes: Buffer): Promise<SourceImage> {
  const boxes = hasText(bytes, 0, JP2_SIGNATURE) ? readBoxes(bytes) : [{ type: 'jp2c', data: bytes }];
  const codestream = findBox(boxes, 'jp2c');
  if (!codestream) throw damaged(FORMAT, 'it is cut short, or has no codestream');
  const stream = readCodestream(codestream);
  const header = headerBoxes(boxes);
  const picture = readChannelMap(header, stream.components);
  const { width, height } = finestOf(stream);
  const blocks = extractFromJp2(boxes);
  const alpha = picture.alpha !== undefined;
  const channels = channelsFor(picture.colours.length === 1, alpha);
  return {
    header: stillHeader({
      width,
      height,
      orientation: orientationOf(blocks),
      channels,
      sampleType: isDeep(picture) ? 'uint16' : 'uint8',
      bitsPerPixel: stream.components.reduce((sum, { bits }) => sum + bits, 0),
      colourModel: colourModelOf(picture),
      scratchPerPixel: scratchPerPixel(stream),
      density: readDensity(header),
    }),
    metadata: () => blocks,
    async decode() {
      checkPackets(stream);
      const pixels = await decodePicture(stream, picture);
      if (picture.space !== 'cmyk') return { ...pixels, channels };
      return await inksToSrgb({ ...pixels, model: 'cmyk', alpha }, findProfile(header));
    },
  };
}

export const jp2 = defineCodec({
  name: 'jp2',
  title: FORMAT,
  mediaType: 'image/jp2',
  extensions: ['jp2'],
  otherExtensions: ['j2k', 'j2c', 'jpc', 'jpx', 'jpf'],
  reader: {
    recognises: (bytes) => hasText(bytes, 0, JP2_SIGNATURE) || hasText(bytes, 0, CODESTREAM_SIGNATURE),
    open,
    nanosecondsPerPixel: 60,
    isDear: true,
  },
  writer: {
    bits: { 24: 'rgb8', 32: 'rgba8' },
    greys: ['grey8', 'greyAlpha8'],
    maxSize: square(MAX_SIDE),
    qualityFor: qualityScale('jp2'),
    cost: ({ width, height }) => ({
      nanosecondsPerPixel: 80,
      bytes: 28 * Math.min(width * height, TILE_SIDE ** 2),
    }),
    encode: encodeJp2,
    embed: embedInJp2,
  },
});

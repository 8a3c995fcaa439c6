import { damaged } from '../../base/errors.ts';
import { type Channels, channelsFor, isGrey, SAMPLE_TYPES, type Samples } from '../../base/raster.ts';
import { inksToSrgb } from '../../colour/to-srgb.ts';
import { rowLength } from '../../packing/pixel-formats.ts';
import type { SourceImage } from '../reader.ts';
import { stillHeader } from '../shared/still.ts';
import { type Anymap, FORMAT, readAnymaps, Words } from './header.ts';

/** Returns a function that reads the next stored sample. */
function sampleReader(bytes: Buffer, { plain, bitmap, maxval, width, start }: Anymap): () => number {
  let index = 0;
  if (plain) {
    const words = new Words(bytes, start);
    return () => words.integer(bitmap ? 1 : undefined);
  }
  if (!bitmap)
    return maxval > 255 ? () => bytes.readUInt16BE(start + 2 * index++) : () => bytes[start + index++];
  const pitch = rowLength(width, 1);
  return () => {
    const [x, y] = [index % width, Math.floor(index++ / width)];
    return (bytes[start + y * pitch + (x >> 3)] >> (7 - (x & 7))) & 1;
  };
}

/** The first `kept` samples of each pixel, spread over their type's range. */
function readSamples(bytes: Buffer, picture: Anymap, kept: number): Samples {
  const { width, height, depth, maxval, plain, bitmap, start, end } = picture;
  if ((plain ? start + width * height * depth : end) > bytes.length) throw damaged(FORMAT, 'it is cut short');
  if (!plain && maxval === 255 && kept === depth) return new Uint8Array(bytes.subarray(start, end));
  const { array, max } = SAMPLE_TYPES[maxval > 255 ? 'uint16' : 'uint8'];
  const data = new array(width * height * kept);
  const next = sampleReader(bytes, picture);
  const levels = new array(maxval + 1).map((_, value) => ((bitmap ? 1 - value : value) * max) / maxval + 0.5);
  for (let at = 0; at < data.length; ) {
    for (let c = 0; c < depth; c++) {
      const level = levels[Math.min(maxval, next())];
      if (c < kept) data[at++] = level;
    }
  }
  return data;
}

/** A PAM's tuple type says which samples are colour and alpha. Without a known one, their number does. */
function modelOf({ depth, tupleType }: Anymap): { colours: number; alpha: boolean } {
  const named = { BLACKANDWHITE: 1, GRAYSCALE: 1, RGB: 3, CMYK: 4 }[tupleType.replace(/_ALPHA$/, '')];
  if (typeof named === 'number' && named <= depth)
    return { colours: named, alpha: depth > named && tupleType.endsWith('_ALPHA') };
  return { colours: depth < 3 ? 1 : 3, alpha: depth === 2 || depth === 4 };
}

export async function openNetpbm(bytes: Buffer, page: number): Promise<SourceImage> {
  const pictures = readAnymaps(bytes);
  const picture = pictures[page] ?? pictures[0];
  const { width, height, depth, maxval } = picture;
  const { colours, alpha } = modelOf(picture);
  const channels: Channels = channelsFor(colours === 1, alpha);
  return {
    header: stillHeader({
      width,
      height,
      channels,
      sampleType: maxval > 255 ? 'uint16' : 'uint8',
      bitsPerPixel: depth * Math.ceil(Math.log2(maxval + 1)),
      colourModel: colours === 4 ? 'cmyk' : isGrey(channels) ? 'grey' : 'rgb',
      frames: pictures.length,
    }),
    metadata: () => ({}),
    async decode() {
      const data = readSamples(bytes, picture, colours + Number(alpha));
      return colours === 4
        ? await inksToSrgb({ data, width, height, model: 'cmyk', alpha })
        : { data, width, height, channels };
    },
  };
}

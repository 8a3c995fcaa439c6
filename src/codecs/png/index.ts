import { attempt } from '../../base/attempt.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { PNG_SIGNATURE, type PngChunk, pngChunks } from '../../containers/png-chunks.ts';
import { embedInPng, extractFromPng } from '../../metadata/containers/png.ts';
import { exifDensity } from '../../metadata/density.ts';
import { orientationOf } from '../../metadata/orientation.ts';
import { defineCodec } from '../codec.ts';
import type { SourceImage } from '../reader.ts';
import { withOwnRows } from '../shared/declined.ts';
import { decodedInBands, openWithSharp, sharpImage } from '../shared/delegated.ts';
import { square } from '../shared/sizes.ts';
import { withPalette } from '../shared/stored-palette.ts';
import type { Writer } from '../writer.ts';
import { withAnimation } from './animation.ts';
import { isApplePng, openApplePng } from './apple.ts';
import { readPlain } from './decode.ts';
import { readDensity } from './density.ts';
import { pngPalette } from './palette.ts';
import { cost, encodePng } from './write.ts';
import { encodeApng } from './write-animation.ts';

/** The last byte of the header says so. A decoder has to hold such a picture whole. */
const isInterlaced = (chunks: readonly PngChunk[]): boolean =>
  chunks.find(({ type }) => type === 'IHDR')?.data.at(-1) !== 0;

/** sharp misses an orientation that follows the pixels, or stands in a text chunk, as ImageMagick writes it. */
async function open(bytes: Buffer, page: number): Promise<SourceImage> {
  const chunks = pngChunks(bytes);
  const blocks = extractFromPng(chunks);
  const plain = readPlain(bytes, chunks);
  const image = plain
    ? withOwnRows(
        sharpImage('PNG', bytes, plain.header, () => blocks),
        plain.rows,
      )
    : await (isApplePng(chunks)
        ? openApplePng(chunks, () => blocks)
        : openWithSharp('PNG', bytes, 0, () => blocks));
  const density = attempt(() => readDensity(chunks)) ?? exifDensity(blocks);
  const header = { ...image.header, orientation: orientationOf(blocks), density };
  const still = { ...image, header };
  return withAnimation(isInterlaced(chunks) ? still : decodedInBands(still), chunks, page);
}

const FULL_COLOUR: Omit<Writer, 'encode'> = {
  bits: { 24: 'rgb8', 32: 'rgba8', 48: 'rgb16', 64: 'rgba16' },
  greys: ['grey8', 'grey16', 'greyAlpha8', 'greyAlpha16'],
  // libpng refuses anything longer.
  maxSize: square(1_000_000),
  cost,
  embed: embedInPng,
};

export const png = defineCodec({
  name: 'png',
  title: 'PNG',
  mediaType: 'image/png',
  extensions: ['png'],
  aliases: ['pngf'],
  web: { usualFor: 'any' },
  reader: withPalette({ recognises: (bytes) => hasText(bytes, 0, PNG_SIGNATURE), open }, pngPalette),
  writer: {
    ...FULL_COLOUR,
    bits: { 1: 'index1', 4: 'index4', 8: 'index8', ...FULL_COLOUR.bits },
    paletteAlpha: 'full',
    suitsDrawings: true,
    encode: encodePng,
  },
});

/**
 * It has no reader of its own, since PNG's reads it. It has PNG's media type, so a client that knows only PNG shows the
 * first frame.
 */
export const apng = defineCodec({
  name: 'apng',
  title: 'APNG',
  mediaType: png.mediaType,
  extensions: ['apng'],
  web: { usualFor: 'animation' },
  writer: {
    ...FULL_COLOUR,
    suitsDrawings: true,
    takesSharedPalette: true,
    encode: encodePng,
    encodeFrames: encodeApng,
  },
});

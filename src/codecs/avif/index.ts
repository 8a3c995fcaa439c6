import type { Size } from '../../base/raster.ts';
import { embedInAvif } from '../../metadata/containers/heif.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import { defineCodec } from '../codec.ts';
import { withScratch } from '../reader.ts';
import { isAvif } from '../shared/heif-images.ts';
import { qualityScale } from '../shared/looks.ts';
import { square } from '../shared/sizes.ts';
import { openAvif } from './read.ts';

/** The time for each pixel at each effort, on sharp's own scale of effort. */
const NANOSECONDS = [40, 110, 200, 400, 1500, 2000, 2500, 5000, 8000, 20_000];

/** At 1 a photograph takes about a tenth of the time that it does at sharp's default of 4, and a tenth more bytes. */
const usualEffort = ({ width, height }: Size): number => (width * height <= 32e6 ? 1 : 0);

/** The bytes held for each pixel by the decoder's planes, and by libheif's copies as it converts them. */
const DECODER_BYTES = 16;

const DEPTHS = [10, 12] as const;

export const avif = defineCodec({
  name: 'avif',
  title: 'AVIF',
  mediaType: 'image/avif',
  extensions: ['avif'],
  otherExtensions: ['avifs'],
  web: { rank: 1 },
  reader: {
    recognises: isAvif,
    nanosecondsPerPixel: 10,
    open: async (bytes, page) => withScratch(await openAvif(bytes, page), DECODER_BYTES),
  },
  writer: {
    bits: { 24: 'rgb8', 32: 'rgba8' },
    depths: DEPTHS,
    maxSize: square(16384),
    qualityFor: qualityScale('avif'),
    densityInExif: true,
    cost: (size, { effort = usualEffort(size) }) => ({
      nanosecondsPerPixel: NANOSECONDS[effort],
      bytes: 36 * size.width * size.height,
    }),
    encode(frame, { quality, lossless, subsampling, depth = 8, effort = usualEffort(frame) }) {
      const chromaSubsampling = lossless ? '4:4:4' : subsampling;
      const bitdepth =
        frame.data instanceof Uint16Array ? (DEPTHS.find((bits) => bits >= depth) ?? DEPTHS[1]) : 8;
      return encodeWithSharp(frame, 'avif', { quality, lossless, chromaSubsampling, effort, bitdepth });
    },
    embed: embedInAvif,
  },
});

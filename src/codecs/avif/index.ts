import type { Size } from '../../base/raster.ts';
import { embedInAvif } from '../../metadata/containers/heif.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import { type Codec, withScratch } from '../codec.ts';
import { isAvif } from '../shared/heif-images.ts';
import { square } from '../shared/sizes.ts';
import { openAvif } from './read.ts';

/**
 * A larger picture gets less effort, so that it still takes seconds and not minutes. Against the usual 4, a
 * photograph's file is 1% larger at 3, 5% at 1 and 10% at 0.
 */
const EFFORTS = [
  { pixels: 2.1e6, effort: 4, nanoseconds: 1500 },
  { pixels: 9e6, effort: 3, nanoseconds: 400 },
  { pixels: 32e6, effort: 1, nanoseconds: 110 },
];
const LEAST_EFFORT = { effort: 0, nanoseconds: 40 };

const effortFor = ({ width, height }: Size) =>
  EFFORTS.find(({ pixels }) => width * height <= pixels) ?? LEAST_EFFORT;

/** For each pixel: the decoder's planes, and libheif's copies as it converts them. */
const DECODER_BYTES = 16;

export const avif: Codec = {
  name: 'avif',
  title: 'AVIF',
  mediaType: 'image/avif',
  extensions: ['avif'],
  web: { rank: 1 },
  reader: {
    recognises: isAvif,
    nanosecondsPerPixel: 10,
    open: async (bytes, page) => withScratch(await openAvif(bytes, page), DECODER_BYTES),
  },
  writer: {
    bits: { 24: 'rgb8', 32: 'rgba8' },
    maxSize: square(16384),
    lossy: true,
    densityInExif: true,
    cost: (size) => ({
      nanosecondsPerPixel: effortFor(size).nanoseconds,
      bytes: 36 * size.width * size.height,
    }),
    encode([frame], { quality, lossless, subsampling }) {
      const chromaSubsampling = lossless ? '4:4:4' : subsampling;
      const settings = { quality, lossless, chromaSubsampling, effort: effortFor(frame).effort };
      return encodeWithSharp(frame, 'avif', settings);
    },
    embed: embedInAvif,
  },
};

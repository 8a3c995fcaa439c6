import { defineCodec } from '../codec.ts';
import type { Reader } from '../reader.ts';
import { square } from '../shared/sizes.ts';
import type { Writer } from '../writer.ts';
import { MAGIC, magicAt } from './header.ts';
import { openNetpbm } from './read.ts';
import { writeAnymap, writePam } from './write.ts';

const readerOf = (kind: keyof typeof MAGIC): Reader => ({
  recognises: (bytes) => MAGIC[kind].some((digit) => digit === magicAt(bytes)),
  open: openNetpbm,
});

const BITS = {
  bitmap: { 1: 'index1' },
  greymap: { 8: 'grey8', 16: 'grey16' },
  pixmap: { 24: 'rgb8', 48: 'rgb16' },
} as const;

const ALL_BITS = { ...BITS.bitmap, ...BITS.greymap, ...BITS.pixmap };

const maxSize = square(2 ** 31 - 1);

const writerOf = (bits: Writer['bits']): Writer => ({
  bits,
  maxSize,
  hasPlainForm: true,
  // A sample takes up to six characters, and the text is copied as it grows.
  cost: ({ width, height }, { ascii }) =>
    ascii ? { nanosecondsPerPixel: 60, bytes: 45 * width * height } : undefined,
  encode: async (raster, settings) => writeAnymap(raster, settings),
});

const named = <Name extends string>(name: Name, kind: string) => ({
  name,
  title: name.toUpperCase(),
  mediaType: `image/x-portable-${kind}`,
  extensions: [name],
});

const ofKind = <Name extends string>(name: Name, kind: keyof typeof BITS) =>
  defineCodec({
    ...named(name, kind),
    reader: readerOf(kind),
    writer: writerOf(BITS[kind]),
  });

export const NETPBM_CODECS = [
  ofKind('pbm', 'bitmap'),
  ofKind('pgm', 'greymap'),
  ofKind('ppm', 'pixmap'),
  // PNM is whichever of the three formats above the picture needs.
  defineCodec({ ...named('pnm', 'anymap'), writer: writerOf(ALL_BITS) }),
  defineCodec({
    ...named('pam', 'arbitrarymap'),
    reader: readerOf('arbitrary'),
    writer: {
      bits: { ...ALL_BITS, 32: 'rgba8', 64: 'rgba16' },
      greys: ['greyAlpha8', 'greyAlpha16'],
      maxSize,
      encode: async (raster) => writePam(raster),
    },
  }),
];

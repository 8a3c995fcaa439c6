import { TruesizeError } from '../base/errors.ts';
import { avif } from './avif/index.ts';
import { bmp } from './bmp/index.ts';
import { camera } from './camera/index.ts';
import type { Codec } from './codec.ts';
import { exr } from './exr/index.ts';
import { fpx } from './fpx/index.ts';
import { gif } from './gif/index.ts';
import { heic } from './heic/index.ts';
import { ico } from './ico/index.ts';
import { iff } from './iff/index.ts';
import { jp2 } from './jp2/index.ts';
import { jpeg } from './jpeg/index.ts';
import { jxl } from './jxl/index.ts';
import { macpaint } from './macpaint.ts';
import { NETPBM_CODECS } from './netpbm/index.ts';
import { pfm } from './netpbm/pfm.ts';
import { pdf } from './pdf/index.ts';
import { pict } from './pict/index.ts';
import { apng, png } from './png/index.ts';
import { psd } from './psd/index.ts';
import { qtif } from './qtif/index.ts';
import { radiance } from './radiance/index.ts';
import { raw } from './raw/index.ts';
import type { Reader } from './reader.ts';
import { sgi } from './sgi/index.ts';
import { svg } from './svg/index.ts';
import { tga } from './tga/index.ts';
import { tiff } from './tiff/index.ts';
import { webp } from './webp/index.ts';

/** Where two recognise the same bytes, the earlier wins: most raw files are also TIFFs, an AVIF is also a HEIF file, and a PDF may start with anything. */
const DEFINED = [
  jpeg,
  png,
  camera,
  tiff,
  webp,
  avif,
  gif,
  apng,
  bmp,
  tga,
  sgi,
  psd,
  jp2,
  iff,
  pict,
  macpaint,
  fpx,
  qtif,
  ...NETPBM_CODECS,
  pfm,
  jxl,
  radiance,
  exr,
  ico,
  heic,
  svg,
  pdf,
  raw,
] as const;

export const CODECS: readonly Codec[] = DEFINED;

export type WrittenSpelling = NonNullable<(typeof DEFINED)[number]['written']>;

export const codecNamed = (name: string): Codec | undefined => CODECS.find((codec) => codec.name === name);

const rankOf = ({ web }: Codec): number => (web && 'rank' in web ? web.rank : 0);

/** Smaller than the usual formats, best first. */
export const MODERN_CODECS = CODECS.filter(rankOf).sort((a, b) => rankOf(a) - rankOf(b));

export const usualCodecsFor = (kind: 'animation' | 'opaque' | 'any'): Codec[] =>
  CODECS.filter(({ web }) => web && 'usualFor' in web && web.usualFor === kind);

export const codecSpellings = ({ name, extensions, aliases = [] }: Codec): string[] => [
  ...new Set([name, ...extensions, ...aliases]),
];

export const hasExtension = (codec: Codec, fileName: string): boolean =>
  codec.extensions.some((extension) => fileName.toLowerCase().endsWith(`.${extension}`));

type Readable = Codec & { readonly reader: Reader };

const READABLE = CODECS.filter((codec): codec is Readable => codec.reader !== undefined);

/** Recognises a format by its content. The file's name only decides between formats that have no signature. */
export function findCodec(bytes: Buffer, fileName = ''): Readable | undefined {
  const signed = READABLE.find(({ reader }) => !reader.guesses && reader.recognises(bytes));
  if (signed) return signed;
  const plausible = READABLE.filter(({ reader }) => reader.guesses && reader.recognises(bytes));
  return plausible.find((codec) => hasExtension(codec, fileName)) ?? plausible.at(0);
}

export function detectCodec(bytes: Buffer, fileName?: string): Readable {
  const codec = findCodec(bytes, fileName);
  if (codec) return codec;
  const page = /^\W*(!doctype html|html|head|body)\b/i.test(bytes.toString('latin1', 0, 256));
  const formats = READABLE.map(({ title }) => title).join(', ');
  throw new TruesizeError(
    'unknown_format',
    `The data is ${page ? 'an HTML page, ' : ''}not an image in a known format: ${formats}.`,
  );
}

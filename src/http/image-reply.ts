import { create as contentDisposition } from 'content-disposition';
import type { FastifyReply } from 'fastify';
import { bytesOf } from '../base/raster.ts';
import type { Timings } from '../base/stopwatch.ts';
import { CODECS, codecNamed, hasExtension } from '../codecs/registry.ts';
import type { Result } from '../delivery/cache/store.ts';

export const IMAGE_HEADERS = {
  'X-Image-Width': "The image's width in pixels.",
  'X-Image-Height': "The image's height in pixels.",
  'X-Image-Quality': "Present for a lossy file: the quality that it was made at, on its encoder's own scale.",
  'X-Fallback-Image': 'Present, as `1`, when the source is missing and the fallback image stands in for it.',
  'X-Warning':
    'Present when a parameter surely does not do what was meant, or when part of the image could not be drawn.',
  'X-Metadata-Dropped':
    'Present when metadata that was asked for could not be carried: a list of `exif`, `xmp`, `iptc`, `icc` and `gainmap`.',
  'X-Raw-Format': 'Present with `codec=raw`: the value of `raw` that reads the reply back.',
  'X-Content-Type-Options': 'Always `nosniff`.',
  'Content-Security-Policy':
    "Present when the source's own bytes are passed on. It lets nothing in them run or load.",
  'Server-Timing':
    'Milliseconds for `read`, `decode`, `resample` and `encode`. For a cached result the last three are 0.',
  'Content-Disposition': 'Present with `filename` or `download`.',
  'Cache-Control':
    'As configured or as the origin says, for a GET; `private` with a bearer key, and never reaching past `expires`.',
  ETag: 'Present for a GET of an image from the origin or a URL.',
  Vary: 'Has `Accept` with `codec=auto`.',
};

export interface Disposition {
  readonly filename?: string;
  readonly download?: boolean;
  /** `filename` is only a stem, whatever it ends in. */
  readonly stem?: boolean;
  /** The source's own name, which a download takes when it is given no other. */
  readonly sourceName?: string;
}

const LONGEST_NAME = 200;
const MOST_WARNINGS = 5;

/** An SVG still has its styles and embedded pictures. */
const INERT = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox";

const serverTiming = (timings: Timings): string =>
  Object.entries(timings)
    .map(([name, milliseconds]) => `${name};dur=${milliseconds.toFixed(1)}`)
    .join(', ');

/** The name always ends in an image's extension, so that no URL can offer the bytes as a program or a page. */
function dispositionFor({ filename, download, stem, sourceName = '' }: Disposition, format: string): string {
  const typed = filename || sourceName.replace(/\.[^.]*$/, '') || 'image';
  const name = typed.slice(0, LONGEST_NAME).replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}/\\]/gu, '_');
  const complete = filename && !stem && CODECS.some((codec) => codec.writer && hasExtension(codec, name));
  const whole = complete ? name : `${name}.${codecNamed(format)?.extensions[0]}`;
  return contentDisposition(whole, { type: download ? 'attachment' : 'inline' });
}

/** Adds to the reply's warnings. A header holds only ASCII, and a warning may quote what the caller typed. */
export function warn(reply: FastifyReply, warnings: readonly string[] = []): void {
  if (warnings.length > 0)
    reply.header(
      'X-Warning',
      [reply.getHeader('X-Warning') ?? [], warnings.slice(0, MOST_WARNINGS)]
        .flat()
        .join(' ')
        .replace(/[^ -~]/g, '?'),
    );
}

/** Keeps the `Origin` that CORS may have put there. */
export function varyOnAccept(reply: FastifyReply): FastifyReply {
  const earlier = reply.getHeader('vary');
  return reply.header('vary', earlier ? `${earlier}, Accept` : 'Accept');
}

export function sendImage(
  reply: FastifyReply,
  picture: Result & { readonly timings?: Timings },
  earlier: Timings,
  disposition: Disposition = {},
): FastifyReply {
  const headers: Partial<Record<keyof typeof IMAGE_HEADERS, string | number>> = {
    'X-Image-Width': picture.width,
    'X-Image-Height': picture.height,
    'X-Content-Type-Options': 'nosniff',
    'Server-Timing': serverTiming({ ...earlier, ...picture.timings }),
  };
  if (picture.dropped.length > 0) headers['X-Metadata-Dropped'] = picture.dropped.join(', ');
  warn(reply, picture.warnings);
  if (picture.quality) headers['X-Image-Quality'] = picture.quality;
  if (picture.rawFormat) headers['X-Raw-Format'] = picture.rawFormat;
  if (picture.untouched) headers['Content-Security-Policy'] = INERT;
  // An <img> shows an attachment all the same, but a browser does not open it as a document.
  const download = disposition.download || (picture.untouched && !codecNamed(picture.format)?.web);
  if (disposition.filename || download)
    headers['Content-Disposition'] = dispositionFor({ ...disposition, download }, picture.format);
  return reply.type(picture.mediaType).headers(headers).send(bytesOf(picture.bytes));
}

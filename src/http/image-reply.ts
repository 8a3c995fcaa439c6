import type { FastifyReply } from 'fastify';
import { bytesOf } from '../base/raster.ts';
import type { Timings } from '../base/stopwatch.ts';
import type { Picture } from '../pipeline/transform.ts';

export const IMAGE_HEADERS = {
  'X-Image-Width': "The image's width in pixels.",
  'X-Image-Height': "The image's height in pixels.",
  'X-Metadata-Dropped':
    'Present when metadata that was asked for could not be carried: a list of `exif`, `xmp`, `iptc` and `icc`.',
  'X-Content-Type-Options': 'Always `nosniff`.',
  'Server-Timing': 'Milliseconds for `read`, `decode`, `resample` and `encode`.',
};

const serverTiming = (timings: Timings): string =>
  Object.entries(timings)
    .map(([name, milliseconds]) => `${name};dur=${milliseconds.toFixed(1)}`)
    .join(', ');

export function sendImage(reply: FastifyReply, picture: Picture, earlier: Timings): FastifyReply {
  const headers: Partial<Record<keyof typeof IMAGE_HEADERS, string | number>> = {
    'X-Image-Width': picture.width,
    'X-Image-Height': picture.height,
    'X-Content-Type-Options': 'nosniff',
    'Server-Timing': serverTiming({ ...earlier, ...picture.timings }),
  };
  if (picture.dropped.length > 0) headers['X-Metadata-Dropped'] = picture.dropped.join(', ');
  return reply.type(picture.mediaType).headers(headers).send(bytesOf(picture.bytes));
}

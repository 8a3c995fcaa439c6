import { crc32, deflateSync } from 'node:zlib';
import { be32, bytes } from '../../support/bytes.ts';

export const chunk = (type, ...data) =>
  bytes(be32(bytes(data).length), type, data, be32(crc32(bytes(type, data))));

/** One row of 8-bit samples. `first` and `more` are chunks before and after the header. */
export const pngOf = (samples, { colourType = 2, first = [], more = [], deflate = deflateSync } = {}) =>
  bytes(
    '\x89PNG\r\n\x1a\n',
    first,
    chunk('IHDR', be32(samples.length / [1, 0, 3, 1, 2, 0, 4][colourType], 1), 8, colourType, 0, 0, 0),
    more,
    chunk('IDAT', deflate(bytes(0, samples))),
    chunk('IEND'),
  );

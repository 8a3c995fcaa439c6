import { bytes, le16, le32, zeros } from '../../support/bytes.ts';

/** `extra` continues the header past its first 40 bytes, and `table` follows it. */
export function dib({
  size = 40,
  width = 2,
  height = 1,
  bits,
  compression = 0,
  used = 0,
  extra = [],
  table = [],
  pixels,
}) {
  const fields = bytes(
    le32(size, width, height),
    le16(1, bits),
    le32(compression, 0, 11811, 2835, used, 0),
    extra,
  );
  return [bytes(Buffer.concat([fields], size), table), bytes(pixels)];
}

export const withFileHeader = ([head, pixels], gap = 0) =>
  bytes(
    'BM',
    le32(14 + head.length + gap + pixels.length, 0, 14 + head.length + gap),
    head,
    zeros(gap),
    pixels,
  );

export const file = (fields) => withFileHeader(dib(fields));

/** Entry n is the grey 10 n. */
export const greys = (count) => Array.from({ length: count }, (_, n) => [n * 10, n * 10, n * 10, 0]);

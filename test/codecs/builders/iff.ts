import { be16, be32, bytes, hex, zeros } from '../../support/bytes.ts';

export function chunk(tag, ...parts) {
  const body = bytes(parts);
  return bytes(tag, be32(body.length), body, zeros(-body.length & 3));
}

export const tile = (corners, data) => chunk('RGBA', be16(...corners), hex(data));

export function file({ width = 1, height = 1, flags = 1, deep = 0, extra = [] }, ...tiles) {
  const header = chunk(
    'TBHD',
    be32(width, height),
    be16(1, 1),
    be32(flags),
    be16(deep, tiles.length),
    be32(1),
  );
  return chunk('FOR4', 'CIMG', header, extra, chunk('FOR4', 'TBMP', tiles));
}

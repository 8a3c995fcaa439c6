import { be16, be32, bytes, zeros } from './bytes.ts';

/** QuickTime's image description, at 144 by 72 dpi. */
export function imageDescription({ compressor, width, height, depth, dataSize = 0, table }) {
  const rest = bytes(table ? [be16(0), table] : be16(-1));
  const fields = [
    zeros(8),
    be16(1, 1),
    'appl',
    be32(0, 512),
    be16(width, height, 144, 0, 72, 0),
    be32(dataSize),
    be16(1),
  ];
  return bytes(be32(84 + rest.length), compressor, fields, zeros(32), be16(depth), rest);
}

/** A QuickDraw colour table. Each entry is its index, then 8-bit red, green and blue. */
export const colourTable = (entries, flags = 0) =>
  bytes(
    be32(0),
    be16(flags, entries.length - 1),
    entries.map(([index, ...colour]) => be16(index, ...colour.map((value) => value * 257))),
  );

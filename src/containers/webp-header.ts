import type { Size } from '../base/raster.ts';

/** Bits of the VP8X chunk's flags. */
export const ALPHA_FLAG = 0x10;
export const ANIMATION_FLAG = 0x02;

export function uint24s(...values: number[]): Buffer {
  const bytes = Buffer.alloc(3 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUIntLE(value, 3 * i, 3);
  return bytes;
}

/** The content of a VP8X chunk. */
export const extendedHeader = ({ width, height }: Size, flags: number): Buffer =>
  Buffer.concat([Uint8Array.of(flags, 0, 0, 0), uint24s(width - 1, height - 1)]);

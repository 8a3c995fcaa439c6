/** Bytes in a row of `width` indices of `bits` bits each. */
export const packedRowSize = (width: number, bits: number): number => Math.ceil((width * bits) / 8);

/** Packs a row of indices, first in the top bits, into zeroed bytes of `target` from `offset`. */
export function packIndices(
  indices: ArrayLike<number>,
  bits: number,
  target: Uint8Array,
  offset: number,
): void {
  for (let x = 0, bit = 0; x < indices.length; x++, bit += bits) {
    target[offset + (bit >>> 3)] |= indices[x] << (8 - bits - (bit & 7));
  }
}

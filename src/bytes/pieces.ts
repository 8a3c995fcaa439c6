/** Views of `size` bytes each, but for the last, for formats that spread a block over several records. */
export const piecesOf = (block: Uint8Array, size: number): Uint8Array[] =>
  Array.from({ length: Math.ceil(block.length / size) }, (_, i) => block.subarray(i * size, (i + 1) * size));

/** Splits a block into views of `size` bytes, for formats that spread it over several records. The last may be shorter. */
export const piecesOf = (block: Uint8Array, size: number): Uint8Array[] =>
  Array.from({ length: Math.ceil(block.length / size) }, (_, i) => block.subarray(i * size, (i + 1) * size));

export const shortest = <Bytes extends Uint8Array>(choices: readonly Bytes[]): Bytes =>
  choices.reduce((least, bytes) => (bytes.length < least.length ? bytes : least));

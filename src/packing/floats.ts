/** Converts floats of a size that JavaScript has no array for. They are given as their bits. */
export function widenFloats(words: ArrayLike<number>, bits: number, exponentBits: number): Float32Array {
  const fractionBits = bits - 1 - exponentBits;
  const [top, one] = [2 ** exponentBits - 1, 2 ** fractionBits];
  const units = Array.from({ length: top }, (_, exponent) => 2 ** (Math.max(exponent, 1) - (top >> 1)) / one);
  const floats = new Float32Array(words.length);
  for (let i = 0; i < floats.length; i++) {
    const exponent = (words[i] >> fractionBits) & top;
    const fraction = words[i] & (one - 1);
    const special = fraction === 0 ? Number.POSITIVE_INFINITY : Number.NaN;
    const size = exponent === top ? special : (fraction + (exponent > 0 ? one : 0)) * units[exponent];
    floats[i] = words[i] >> (bits - 1) ? -size : size;
  }
  return floats;
}

let halves: Float32Array | undefined;

/** The value of each 16-bit float, by its bits. */
export function halfValues(): Float32Array {
  halves ??= widenFloats(
    new Uint16Array(1 << 16).map((_, bits) => bits),
    16,
    5,
  );
  return halves;
}

/** Reads from each byte's high bit down. */
export class BitReader {
  readonly #bytes: Uint8Array;
  position = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** Looks at up to 17 bits without consuming them. Past the end of the data they are zeros. */
  peek(count: number): number {
    const at = this.position >>> 3;
    const word = (this.#bytes[at] << 24) | (this.#bytes[at + 1] << 16) | (this.#bytes[at + 2] << 8);
    return (word << (this.position & 7)) >>> (32 - count);
  }

  take(count: number): number {
    const value = this.peek(count);
    this.position += count;
    return value;
  }
}

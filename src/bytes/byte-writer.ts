import type { ByteOrder } from './byte-reader.ts';

/** Builds a file field by field, growing as needed. */
export class ByteWriter {
  #data: Buffer;
  #length = 0;
  readonly #little: boolean;

  constructor(order: ByteOrder = 'big', capacity = 1024) {
    this.#data = Buffer.alloc(capacity);
    this.#little = order === 'little';
  }

  get length(): number {
    return this.#length;
  }

  u8(...values: number[]): this {
    return this.#numbers(values, 1);
  }

  u16(...values: number[]): this {
    return this.#numbers(values, 2);
  }

  u32(...values: number[]): this {
    return this.#numbers(values, 4);
  }

  bytes(data: Uint8Array): this {
    this.reserve(data.length).set(data);
    return this;
  }

  latin1(text: string): this {
    return this.bytes(Buffer.from(text, 'latin1'));
  }

  zeros(count: number): this {
    this.reserve(count);
    return this;
  }

  /** Pads with zeros to a multiple of `boundary`. */
  align(boundary: number): this {
    return this.zeros((boundary - (this.#length % boundary)) % boundary);
  }

  /** Writes a 32-bit length, then the section that it measures. */
  section(writeBody: () => void): this {
    const start = this.u32(0).length;
    writeBody();
    this.#data[this.#little ? 'writeUInt32LE' : 'writeUInt32BE'](this.#length - start, start - 4);
    return this;
  }

  /** Appends zeros and gives a view of them to fill in, which is valid until the next append. */
  reserve(count: number): Buffer {
    const start = this.#grow(count);
    return this.#data.subarray(start, start + count);
  }

  /** A view of all that has been written, through which lengths and offsets can be filled in afterwards. */
  get written(): Buffer {
    return this.#data.subarray(0, this.#length);
  }

  #numbers(values: readonly number[], size: number): this {
    for (const value of values) {
      const at = this.#grow(size);
      if (this.#little) this.#data.writeUIntLE(value, at, size);
      else this.#data.writeUIntBE(value, at, size);
    }
    return this;
  }

  #grow(count: number): number {
    const start = this.#length;
    this.#length += count;
    if (this.#length > this.#data.length) {
      const larger = Buffer.alloc(Math.max(this.#length, Math.ceil(this.#data.length * 1.5)));
      this.#data.copy(larger, 0, 0, start);
      this.#data = larger;
    }
    return start;
  }
}

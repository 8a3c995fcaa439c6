/** A table of a FlatBuffer. Fields are named by their position in the schema, and an absent one reads as zero or empty. */
export class Table {
  readonly #bytes: Buffer;
  readonly #start: number;

  /** `pointer` is where the offset to the table is stored. The root's is at 0. */
  constructor(bytes: Buffer, pointer = 0) {
    this.#bytes = bytes;
    this.#start = pointer + bytes.readUInt32LE(pointer);
  }

  byte(field: number): number {
    const at = this.#find(field);
    return at && this.#bytes[at];
  }

  integer(field: number): number {
    const at = this.#find(field);
    return at && this.#bytes.readInt32LE(at);
  }

  table(field: number): Table {
    return new Table(this.#bytes, this.#find(field));
  }

  bytes(field: number): Buffer {
    const { start, length } = this.#vector(field);
    return this.#bytes.subarray(start, start + length);
  }

  integers(field: number): number[] {
    const { start, length } = this.#vector(field);
    return Array.from({ length }, (_, i) => this.#bytes.readInt32LE(start + 4 * i));
  }

  tables(field: number): Table[] {
    const { start, length } = this.#vector(field);
    return Array.from({ length }, (_, i) => new Table(this.#bytes, start + 4 * i));
  }

  /** Gives 0 for an absent field. */
  #find(field: number): number {
    const directory = this.#start - this.#bytes.readInt32LE(this.#start);
    const entry = 4 + 2 * field;
    const offset = entry < this.#bytes.readUInt16LE(directory) && this.#bytes.readUInt16LE(directory + entry);
    return offset ? this.#start + offset : 0;
  }

  #vector(field: number): { start: number; length: number } {
    const pointer = this.#find(field);
    if (!pointer) return { start: 0, length: 0 };
    const at = pointer + this.#bytes.readUInt32LE(pointer);
    return { start: at + 4, length: this.#bytes.readUInt32LE(at) };
  }
}

import { type ByteOrder, ByteReader } from '../../src/bytes/byte-reader.ts';

/** A place in a file that a parser took for a number. */
export interface Field {
  readonly at: number;
  readonly size: number;
  readonly order: ByteOrder;
}

const READER_METHODS = { u8: 1, i8: 1, u16: 2, i16: 2, u32: 4, i32: 4, f32: 4, u64: 8 };
const BUFFER_METHODS = { readUInt16BE: 2, readUInt16LE: 2, readUInt32BE: 4, readUInt32LE: 4 };

/** Has `note` called after each call of a method, until the function that this gives is called. */
function watch<T extends object>(prototype: T, name: string, note: (self: T, argument?: number) => void) {
  const method = Reflect.get(prototype, name) as (this: T, argument?: number) => number;
  Reflect.set(prototype, name, function (this: T, argument?: number) {
    const value = method.call(this, argument);
    note(this, argument);
    return value;
  });
  return () => Reflect.set(prototype, name, method);
}

/**
 * Finds a file's lengths, counts, offsets and codes, in their order, by watching which numbers `parse` reads
 * from it. The mutator so knows every format's structure, without a second description of any.
 */
export async function fieldsOf(
  file: Uint8Array,
  parse: (file: Buffer) => Promise<unknown>,
): Promise<Field[]> {
  // With memory of its own, a view's offset is its place in the file.
  const watched = Buffer.from(new Uint8Array(file).buffer);
  const fields = new Map<number, Field>();
  const note = (view: Buffer, offset: number, size: number, order: ByteOrder) => {
    const at = view.byteOffset + offset;
    if (view.buffer === watched.buffer) fields.set(at, { at, size, order });
  };
  const restorers = [
    ...Object.entries(READER_METHODS).map(([name, size]) =>
      watch(ByteReader.prototype, name, ({ data, position, order }) =>
        note(data, position - size, size, order),
      ),
    ),
    ...Object.entries(BUFFER_METHODS).map(([name, size]) =>
      watch<Buffer>(Buffer.prototype, name, (view, at = 0) =>
        note(view, at, size, name.endsWith('LE') ? 'little' : 'big'),
      ),
    ),
  ];
  try {
    await parse(watched);
  } finally {
    for (const restore of restorers) restore();
  }
  return [...fields.values()].sort((a, b) => a.at - b.at);
}

import { ByteReader } from '../../bytes/byte-reader.ts';

// OLE property sets, [MS-OLEPS]: numbered, typed values.

type Scalar = number | string | Date | Buffer;
type Value = Scalar | Scalar[];

const VECTOR = 0x1000;
const CODE_PAGE_PROPERTY = 1;
const UTF16_CODE_PAGE = 1200;
const FILETIME_EPOCH_MS = Date.UTC(1601, 0, 1);
const MAX_VECTOR_LENGTH = 256;

const terminated = (text: string): string => text.split('\0', 1)[0];

const SCALARS: Record<number, ((reader: ByteReader, wide: boolean) => Scalar) | undefined> = {
  2: (r) => r.i16(),
  3: (r) => r.i32(),
  4: (r) => r.f32(),
  5: (r) => r.f64(),
  18: (r) => r.u16(),
  19: (r) => r.u32(),
  30: (r, wide) => {
    // Some writers declare UTF-16 and store single bytes all the same.
    const text = r.bytes(r.u32());
    return terminated(text.toString(wide && text[1] === 0 ? 'utf16le' : 'latin1'));
  },
  31: (r) => terminated(r.bytes(r.u32() * 2).toString('utf16le')),
  64: (r) => new Date(FILETIME_EPOCH_MS + r.u64() / 10_000),
  65: (r) => r.bytes(r.u32()),
};

/** The first section of a property stream. Values are read when asked for, so an odd one harms no other. */
export class PropertySet {
  readonly #section: ByteReader;
  readonly #offsets = new Map<number, number>();
  readonly #wide: boolean = false;

  constructor(stream: Buffer) {
    const start = new ByteReader(stream, 'FlashPix', 'little').seek(44).u32();
    this.#section = new ByteReader(stream.subarray(start), 'FlashPix', 'little');
    for (let left = this.#section.seek(4).u32(); left > 0; left--) {
      this.#offsets.set(this.#section.u32(), this.#section.u32());
    }
    this.#wide = this.get(CODE_PAGE_PROPERTY) === UTF16_CODE_PAGE;
  }

  get(id: number): Value | undefined {
    const offset = this.#offsets.get(id);
    if (offset === undefined) return undefined;
    const reader = this.#section.seek(offset);
    const type = reader.u32();
    const read = SCALARS[type & ~VECTOR];
    if (!read || !(type & VECTOR)) return read?.(reader, this.#wide);
    return Array.from({ length: Math.min(reader.u32(), MAX_VECTOR_LENGTH) }, () => read(reader, this.#wide));
  }

  /** A number, or the first of a vector of them. */
  number(id: number): number | undefined {
    const [value] = [this.get(id)].flat();
    return typeof value === 'number' ? value : undefined;
  }

  blob(id: number): Buffer | undefined {
    const value = this.get(id);
    return value instanceof Buffer ? value : undefined;
  }
}

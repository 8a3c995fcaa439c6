import { damaged } from '../base/errors.ts';
import { bytesOf } from '../base/raster.ts';

export type ByteOrder = 'big' | 'little';

/** A cursor over untrusted bytes. Any step outside them is a `damaged_image` error that names the format. */
export class ByteReader {
  readonly data: Buffer;
  readonly format: string;
  readonly order: ByteOrder;
  readonly #view: DataView;
  readonly #little: boolean;
  #position = 0;

  constructor(data: Uint8Array, format: string, order: ByteOrder = 'big') {
    this.data = bytesOf(data);
    this.format = format;
    this.order = order;
    this.#view = new DataView(data.buffer, data.byteOffset, data.byteLength);
    this.#little = order === 'little';
  }

  get position(): number {
    return this.#position;
  }

  get remaining(): number {
    return this.data.length - this.#position;
  }

  seek(position: number): this {
    if (!(position >= 0 && position <= this.data.length)) {
      throw damaged(this.format, 'it is cut short, or an offset points outside it');
    }
    this.#position = position;
    return this;
  }

  skip(count: number): this {
    this.#take(count);
    return this;
  }

  u8(): number {
    return this.#view.getUint8(this.#take(1));
  }

  i8(): number {
    return this.#view.getInt8(this.#take(1));
  }

  u16(): number {
    return this.#view.getUint16(this.#take(2), this.#little);
  }

  i16(): number {
    return this.#view.getInt16(this.#take(2), this.#little);
  }

  u32(): number {
    return this.#view.getUint32(this.#take(4), this.#little);
  }

  i32(): number {
    return this.#view.getInt32(this.#take(4), this.#little);
  }

  /** Inexact past 2^53, which no offset inside a buffer reaches. */
  u64(): number {
    return Number(this.#view.getBigUint64(this.#take(8), this.#little));
  }

  f32(): number {
    return this.#view.getFloat32(this.#take(4), this.#little);
  }

  f64(): number {
    return this.#view.getFloat64(this.#take(8), this.#little);
  }

  /** A view, not a copy. */
  bytes(count: number): Buffer {
    const start = this.#take(count);
    return this.data.subarray(start, start + count);
  }

  latin1(count: number): string {
    return this.bytes(count).toString('latin1');
  }

  /** A reader that is confined to the next `count` bytes. */
  section(count: number): ByteReader {
    return new ByteReader(this.bytes(count), this.format, this.order);
  }

  #take(count: number): number {
    const start = this.#position;
    if (!(count >= 0 && count <= this.remaining)) throw damaged(this.format, 'it is cut short');
    this.#position += count;
    return start;
  }
}

/** Whether `text`, read as Latin-1 bytes, stands at `offset`. */
export function hasText(bytes: Uint8Array, offset: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[offset + i] !== text.charCodeAt(i)) return false;
  return true;
}

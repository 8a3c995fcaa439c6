import { attempt } from '../../base/attempt.ts';
import { damaged } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { rowLength } from '../../packing/pixel-formats.ts';
import { checkSize } from '../shared/sizes.ts';

export const FORMAT = 'Netpbm';

/** The digits after "P" for each kind of picture, in its plain and its raw form. */
export const MAGIC = { bitmap: [1, 4], greymap: [2, 5], pixmap: [3, 6], arbitrary: [7] } as const;

export interface Anymap extends Size {
  /** Its samples are decimal text. */
  readonly plain: boolean;
  /** Its samples are bits, and 1 is black. */
  readonly bitmap: boolean;
  /** Samples in a pixel, and the value of a full one. */
  readonly depth: number;
  readonly maxval: number;
  readonly tupleType: string;
  /** Where its samples start, and in a raw file where they end. */
  readonly start: number;
  readonly end: number;
}

const HASH = 0x23;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;

/** Splits text into words. A comment runs to the end of its line, and counts as white space. */
export class Words {
  readonly #bytes: Buffer;
  position: number;

  constructor(bytes: Buffer, position: number) {
    this.#bytes = bytes;
    this.position = position;
  }

  skipComment(): void {
    const bytes = this.#bytes;
    if (bytes[this.position] !== HASH) return;
    while (
      this.position < bytes.length &&
      bytes[this.position] !== LINE_FEED &&
      bytes[this.position] !== RETURN
    )
      this.position++;
  }

  skipSpace(): void {
    for (this.skipComment(); this.#bytes[this.position] <= SPACE; this.skipComment()) this.position++;
  }

  word(): string {
    this.skipSpace();
    const [bytes, start] = [this.#bytes, this.position];
    while (bytes[this.position] > SPACE && bytes[this.position] !== HASH && this.position < start + 256)
      this.position++;
    if (this.position === start) throw damaged(FORMAT, 'it is cut short');
    return bytes.toString('latin1', start, this.position);
  }

  /** A plain bitmap's samples have one digit each, and need no space between them. */
  integer(mostDigits = 10): number {
    this.skipSpace();
    const [bytes, start] = [this.#bytes, this.position];
    let value = 0;
    for (
      ;
      this.position < start + mostDigits && bytes[this.position] >= 0x30 && bytes[this.position] <= 0x39;
      this.position++
    )
      value = 10 * value + bytes[this.position] - 0x30;
    if (this.position > start) return value;
    throw damaged(
      FORMAT,
      start >= bytes.length ? 'it is cut short' : 'it has other text where a number belongs',
    );
  }

  /** Where `length` bytes of raw samples start. One byte of white space precedes them, or Windows' two. */
  rawStart(length: number): number {
    this.skipComment();
    const [bytes, at] = [this.#bytes, this.position];
    return (
      at + (bytes[at] === RETURN && bytes[at + 1] === LINE_FEED && bytes.length > at + 1 + length ? 2 : 1)
    );
  }
}

/** The digit after "P", where a header of that kind follows. */
export function magicAt(bytes: Buffer, at = 0): number | undefined {
  const found = /^P(?:([1-6])(?:\s+\d|\s*#)|(7)\s+[#A-Z])/.exec(bytes.toString('latin1', at, at + 64));
  return found ? Number(found[1] ?? found[2]) : undefined;
}

const MOST_FIELDS = 64;

function readFields(words: Words) {
  const numbers: Record<string, number> = {};
  let tupleType = '';
  for (let left = MOST_FIELDS, name = words.word(); name !== 'ENDHDR'; name = words.word()) {
    if (left-- === 0) throw damaged(FORMAT, 'its header has no end');
    if (['WIDTH', 'HEIGHT', 'DEPTH', 'MAXVAL'].includes(name)) numbers[name] = words.integer();
    else if (name !== 'TUPLTYPE') tupleType += name;
  }
  const { WIDTH: width = 0, HEIGHT: height = 0, DEPTH: depth = 0, MAXVAL: maxval = 0 } = numbers;
  return { width, height, depth, maxval, tupleType };
}

function readAnymap(bytes: Buffer, at: number, magic: number): Anymap {
  const words = new Words(bytes, at + 2);
  const isKind = (kind: keyof typeof MAGIC) => MAGIC[kind].some((digit) => digit === magic);
  const bitmap = isKind('bitmap');
  const fields = isKind('arbitrary')
    ? readFields(words)
    : {
        width: words.integer(),
        height: words.integer(),
        maxval: bitmap ? 1 : words.integer(),
        depth: isKind('pixmap') ? 3 : 1,
        tupleType: '',
      };
  const { width, height, depth, maxval } = fields;
  checkSize(FORMAT, fields);
  if (depth < 1 || maxval < 1 || maxval > 0xffff)
    throw damaged(FORMAT, `its pixels have ${depth} samples that go up to ${maxval}`);
  const plain = magic < MAGIC.bitmap[1];
  const length = height * rowLength(width * depth, bitmap ? 1 : maxval > 255 ? 16 : 8);
  const start = plain ? words.position : words.rawStart(length);
  return { ...fields, plain, bitmap, start, end: plain ? bytes.length : start + length };
}

const MOST_PICTURES = 0xffff;

/** A raw file may hold one picture after another. */
export function readAnymaps(bytes: Buffer): Anymap[] {
  const pictures = [readAnymap(bytes, 0, magicAt(bytes) ?? 0)];
  for (const { end } of pictures) {
    const start = bytes[end] === LINE_FEED ? end + 1 : end;
    const magic = pictures.length < MOST_PICTURES && magicAt(bytes, start);
    const next = magic && attempt(() => readAnymap(bytes, start, magic));
    if (next) pictures.push(next);
  }
  return pictures;
}

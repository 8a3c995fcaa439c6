import { BitReader } from '../../bytes/bit-reader.ts';
import { corrupt } from './chunk.ts';
import { readerOf } from './header.ts';

const LONGEST_CODE = 58;
const QUICK_BITS = 14;
const MOST_SYMBOLS = 2 ** 16 + 1;

/** Among the lengths of codes, these stand for runs of unused symbols. */
const SHORT_RUN = 59;
const LONG_RUN = 63;

/** For each length of code, its symbols in order. */
function readSymbols(bits: BitReader, least: number, most: number): number[][] {
  const byLength = Array.from({ length: LONGEST_CODE + 1 }, (): number[] => []);
  for (let symbol = least; symbol <= most; ) {
    const length = bits.take(6);
    if (length >= SHORT_RUN) symbol += 2 + length - SHORT_RUN + (length === LONG_RUN ? bits.take(8) : 0);
    else if (length === 0) symbol++;
    else byLength[length].push(symbol++);
  }
  return byLength;
}

/** Gives a function that reads a symbol. The longest codes have the lowest numbers. */
function symbolReader(bits: BitReader, byLength: readonly number[][]): () => number {
  const firsts: number[] = [];
  const quick = new Int32Array(1 << QUICK_BITS);
  for (let length = LONGEST_CODE, code = 0; length > 0; code = (code + byLength[length--].length) >> 1) {
    firsts[length] = code;
    const spare = QUICK_BITS - length;
    for (let i = 0; spare >= 0 && i < byLength[length].length; i++)
      quick.fill((byLength[length][i] << 4) | length, (code + i) << spare, (code + i + 1) << spare);
  }
  return () => {
    const entry = quick[bits.peek(QUICK_BITS)];
    bits.position += entry & 15;
    if (entry !== 0) return entry >> 4;
    for (let length = QUICK_BITS + 1, code = bits.take(QUICK_BITS); length <= LONGEST_CODE; length++) {
      code = 2 * code + bits.take(1);
      const index = code - firsts[length];
      if (index >= 0 && index < byLength[length].length) return byLength[length][index];
    }
    throw corrupt();
  };
}

/** The highest symbol repeats the word before it. */
export function expandHuffman(data: Uint8Array, count: number): Uint16Array<ArrayBuffer> {
  const reader = readerOf(data);
  const least = reader.u32();
  const repeat = reader.u32();
  const bitCount = reader.skip(4).u32();
  if (repeat >= MOST_SYMBOLS) throw corrupt();
  const coded = reader.skip(4).bytes(reader.remaining);
  const bits = new BitReader(coded);
  const next = symbolReader(bits, readSymbols(bits, least, repeat));
  bits.position = 8 * Math.ceil(bits.position / 8);
  const end = Math.min(bits.position + bitCount, 8 * coded.length);
  const words = new Uint16Array(count);
  let at = 0;
  while (at < count && bits.position < end) {
    const symbol = next();
    if (symbol !== repeat) words[at++] = symbol;
    else for (let left = bits.take(8); left > 0; left--, at++) words[at] = words[at - 1];
  }
  if (at !== count || bits.position > end) throw corrupt();
  return words;
}

import { uint32s } from '../../bytes/big-endian.ts';
import { codesByLength, symbolsByCount } from '../shared/huffman.ts';
import { OVERRUN, openArena } from './loops.ts';

// A zlib stream (RFC 1950 and 1951) whose only matches are runs of one byte. It is as small as what zlib makes with
// `Z_RLE`, in a fifth of the time.

const ZLIB_HEADER = Uint8Array.of(0x78, 0x01);
/** Each block has a code of its own, whose description takes about 150 bytes. */
const BLOCK_BYTES = 2 ** 17;
/** Four codes of this length fit in one store. */
const LONGEST_CODE = 14;
const END_OF_BLOCK = 256;
const SYMBOLS = 286;
const RUNS = 256;
const LONGEST_RUN = 258;
const DYNAMIC_BLOCK = 2;

/** Section 3.2.5: for each length of run from 3 on, its symbol, and the value and the number of its extra bits. */
const RUN_CODES = Array.from({ length: LONGEST_RUN - 2 }, (_, excess) => {
  const run = excess + 3;
  if (run === LONGEST_RUN) return { run, symbol: SYMBOLS - 1, extra: 0, extraBits: 0 };
  const extraBits = Math.max(0, 29 - Math.clz32(excess));
  return {
    run,
    symbol: END_OF_BLOCK + 1 + 4 * extraBits + (excess >> extraBits),
    extra: excess % 2 ** extraBits,
    extraBits,
  };
});

/** Deflate stores a code from its highest bit on, in a stream that is otherwise read from the lowest. */
function reversed(code: number, length: number): number {
  let result = 0;
  for (let bit = 0; bit < length; bit++) result = (result << 1) | ((code >> bit) & 1);
  return result;
}

/** Section 3.2.2: each symbol's length and bits in the best code for these counts. */
function codeFor(occurrences: Uint32Array): { lengths: Uint8Array; bits: Uint16Array } {
  const symbols = symbolsByCount(occurrences);
  const counts = codesByLength(symbols.map((symbol) => occurrences[symbol]).reverse(), LONGEST_CODE);
  const lengths = new Uint8Array(SYMBOLS);
  const nextCodes: number[] = [];
  for (let length = 1, code = 0, i = 0; length <= LONGEST_CODE; code = 2 * (code + counts[length++])) {
    nextCodes[length] = code;
    for (const end = i + counts[length]; i < end; i++) lengths[symbols[i]] = length;
  }
  const bits = new Uint16Array(SYMBOLS);
  for (let symbol = 0; symbol < SYMBOLS; symbol++)
    if (lengths[symbol]) bits[symbol] = reversed(nextCodes[lengths[symbol]]++, lengths[symbol]);
  return { lengths, bits };
}

/** Section 3.2.7. Every length is given in a plain code of four bits. */
function writeBlockHeader(
  put: (bits: number, length: number) => void,
  lengths: Uint8Array,
  isLast: boolean,
): void {
  put(Number(isLast) | (DYNAMIC_BLOCK << 1), 3);
  // There are all the literals and lengths, two distances, and all 19 codes for lengths, of which the repeats come first.
  put(SYMBOLS - 257, 5);
  put(2 - 1, 5);
  put(19 - 4, 4);
  for (let i = 0; i < 19; i++) put(i < 3 ? 0 : 4, 3);
  // Only the first distance is used. The second makes its code complete.
  for (const length of [...lengths, 1, 1]) put(reversed(length, 4), 4);
}

export function deflateRuns(data: Uint8Array): Buffer {
  const arena = openArena();
  const room = Math.min(data.length, BLOCK_BYTES);
  const block = arena.allocate(room + OVERRUN);
  const output = arena.allocate(2 * room + 2 * SYMBOLS);
  const countsAt = arena.allocate(4 * (RUNS + LONGEST_RUN + 1));
  const codesAt = arena.allocate(8 * (RUNS + LONGEST_RUN + 1));
  const { bytes, loops } = arena;
  const counts = new Uint32Array(bytes.buffer, countsAt, RUNS + LONGEST_RUN + 1);
  const codes = new Uint32Array(bytes.buffer, codesAt);
  const parts: Uint8Array[] = [ZLIB_HEADER];
  let checksum = 1;
  loops.startDeflating();
  for (let start = 0; start < data.length; start += BLOCK_BYTES) {
    const own = data.subarray(start, start + BLOCK_BYTES);
    const end = block + own.length;
    const isLast = start + BLOCK_BYTES >= data.length;
    bytes.set(own, block);
    checksum = loops.adler32(block, end, checksum);
    counts.fill(0);
    loops.countSymbols(block, end, countsAt);

    const occurrences = new Uint32Array(SYMBOLS);
    occurrences.set(counts.subarray(0, RUNS));
    occurrences[END_OF_BLOCK] = 1;
    for (const { run, symbol } of RUN_CODES) occurrences[symbol] += counts[RUNS + run];
    const { lengths, bits } = codeFor(occurrences);
    for (let literal = 0; literal < RUNS; literal++) {
      codes[2 * literal] = bits[literal];
      codes[2 * literal + 1] = lengths[literal];
    }
    for (const { run, symbol, extra, extraBits } of RUN_CODES) {
      // The distance follows as one bit of zero.
      codes[2 * (RUNS + run)] = bits[symbol] | (extra << lengths[symbol]);
      codes[2 * (RUNS + run) + 1] = lengths[symbol] + extraBits + 1;
    }

    let to = output;
    writeBlockHeader(
      (value, length) => {
        to = loops.putBits(value, length, to);
      },
      lengths,
      isLast,
    );
    to = loops.putBits(
      bits[END_OF_BLOCK],
      lengths[END_OF_BLOCK],
      loops.writeSymbols(block, end, codesAt, to),
    );
    parts.push(bytes.slice(output, isLast ? loops.finishDeflating(to) : to));
  }
  return Buffer.concat([...parts, uint32s(checksum >>> 0)]);
}

import { bitsAt, DAMAGED, ENDED, RUNNING, stopAt } from './stream';

// A string is kept as its last piece of up to eight bytes, and the code of the whole pieces before that. So it is written
// eight bytes at a time, from its end, and needs none of the earlier output.

const MOST_CODES: u32 = 4096;
const WIDEST: u32 = 12;
/** Both tables have a spare entry, which takes the strings that a full table has no room for. */
const PIECES = memory.data(8 * 4097, 16);
/** From the lowest bit: 8 for the string's first byte, 12 for the code of its earlier pieces, and 12 for its length less one. */
const FACTS = memory.data(4 * 4097, 16);

let rootBits: u32 = 0;
let isTiff = false;
let nextCode: u32 = 0;
let codeBits: u32 = 0;
let lastCode: u32 = 0;

export function startLzw(bits: u32, tiff: bool): void {
  rootBits = bits;
  isTiff = tiff;
  for (let code: u32 = 0; code < (1 as u32) << bits; code++) {
    store<u64>(PIECES + 8 * code, code & 255);
    store<u32>(FACTS + 4 * code, code & 255);
  }
  // The first code after a clear adds no string. Its place is the end code's, which is never looked up.
  nextCode = (1 << bits) + 1;
  codeBits = bits + 1;
  lastCode = 0;
}

function codeAt(bit: usize, width: u32, highFirst: bool): u32 {
  if (!highFirst) return u32(bitsAt(bit)) & ((1 << width) - 1);
  return (bswap<u32>(load<u32>(bit >> 3)) << u32(bit & 7)) >> (32 - width);
}

/** Adds the string `earlier` followed by `byte`. */
function addString(code: u32, earlier: u32, byte: u32): void {
  const facts = load<u32>(FACTS + 4 * earlier);
  const filled = ((facts >> 20) + 1) & 7;
  const piece = select<u64>(load<u64>(PIECES + 8 * earlier), 0, filled);
  store<u64>(PIECES + 8 * code, piece | (u64(byte) << u64(8 * filled)));
  store<u32>(FACTS + 4 * code, select<u32>(facts, (facts & 0xfff000ff) | (earlier << 8), filled) + (1 << 20));
}

function writeString(code: u32, to: usize): usize {
  const last = load<u32>(FACTS + 4 * code) >> 20;
  let at = to + (last & ~7);
  store<u64>(at, load<u64>(PIECES + 8 * code));
  while (at > to) {
    code = (load<u32>(FACTS + 4 * code) >> 8) & 0xfff;
    at -= 8;
    store<u64>(at, load<u64>(PIECES + 8 * code));
  }
  return to + last + 1;
}

export function expandLzw(bit: usize, endBit: usize, to: usize, limit: usize): usize {
  const clear: u32 = 1 << rootBits;
  const tiff = isTiff;
  let next = nextCode;
  let width = codeBits;
  let earlier = lastCode;
  let status = RUNNING;
  while (to < limit && bit + width <= endBit) {
    const code = codeAt(bit, width, tiff);
    bit += width;
    if (code - clear < 2 || code > next) {
      if (code !== clear) {
        status = code === clear + 1 ? ENDED : DAMAGED;
        break;
      }
      next = clear + 1;
      width = rootBits + 1;
      earlier = 0;
      continue;
    }
    addString(next, earlier, load<u8>(FACTS + 4 * select<u32>(earlier, code, code === next)));
    if (next < MOST_CODES) next++;
    // TIFF's codes widen one step sooner than they need to.
    if (next + u32(tiff) >= (1 as u32) << width && width < WIDEST) width++;
    to = writeString(code, to);
    earlier = code;
  }
  nextCode = next;
  codeBits = width;
  lastCode = earlier;
  stopAt(bit, status);
  return to;
}

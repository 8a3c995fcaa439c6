// In a file, a data byte of 0xff is followed by a zero, which tells it from a marker.

const BACKWARDS = memory.data<u8>([15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0], 16);

const ONES = memory.data<u8>([0xff]);

/** How many bytes come before the first 0xff, and at most `most`. */
function plainBytes(bytes: v128, ones: v128, most: usize): usize {
  return min<usize>(most, ctz(i8x16.bitmask(i8x16.eq(bytes, ones)) | 0x10000));
}

let lowest: usize = 0;

export function unstuffedTo(): usize {
  return lowest;
}

export function unstuff(from: usize, end: usize, to: usize): usize {
  const backwards = v128.load(BACKWARDS);
  const ones = v128.load8_splat(ONES);
  while (from < end) {
    const bytes = v128.load(from);
    v128.store(to - 16, i8x16.swizzle(bytes, backwards));
    // A branch that is nearly always taken lets the processor run ahead, where a computed step would make it wait.
    if (!v128.any_true(i8x16.eq(bytes, ones)) && from + 16 <= end) {
      from += 16;
      to -= 16;
      continue;
    }
    const plain = plainBytes(bytes, ones, end - from);
    from += plain;
    to -= plain;
    if (from + 2 > end) break;
    const next = load<u8>(from, 1);
    if (next === 0xff) {
      from++;
      continue;
    }
    if (next !== 0 && (next & 0xf8) !== 0xd0) break;
    store<u8>(--to, 0xff);
    if (next !== 0) store<u8>(--to, next);
    from += 2;
  }
  lowest = to;
  return from;
}

export function stuff(from: usize, low: usize, to: usize): usize {
  const backwards = v128.load(BACKWARDS);
  const ones = v128.load8_splat(ONES);
  while (from > low) {
    const bytes = i8x16.swizzle(v128.load(from - 16), backwards);
    v128.store(to, bytes);
    const plain = plainBytes(bytes, ones, from - low);
    from -= plain;
    to += plain;
    if (plain < 16 && from > low) {
      store<u8>(to, 0, 1);
      from--;
      to += 2;
    }
  }
  return to;
}

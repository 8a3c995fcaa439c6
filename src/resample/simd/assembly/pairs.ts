import { zipHigh, zipLow } from '../../../base/assembly/shuffles';

export function pairBytes(upper: usize, lower: usize, to: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 16) {
    const a = v128.load(upper + i);
    const b = v128.load(lower + i);
    const low = zipLow(a, b);
    const high = zipHigh(a, b);
    const out = to + 4 * i;
    v128.store(out, i16x8.extend_low_i8x16_u(low));
    v128.store(out, i16x8.extend_high_i8x16_u(low), 16);
    v128.store(out, i16x8.extend_low_i8x16_u(high), 32);
    v128.store(out, i16x8.extend_high_i8x16_u(high), 48);
  }
}

// WebAssembly has no gather, so look-ups are scalar. A table of every pair of bytes halves their number, and a
// photograph's neighbouring rows are alike enough to keep the part in use in the nearest cache.
const LIGHT_PAIRS = memory.data(4 * 65536, 64);

function fillLightPairs(): void {
  for (let level: usize = 0; level < 256; level++) {
    const coded = f64(level) / 255;
    const light = coded <= 0.04045 ? coded / 12.92 : ((coded + 0.055) / 1.055) ** 2.4;
    const word = u16(light * 32767 + 0.5);
    for (let other: usize = 0; other < 256; other++) {
      store<u16>(LIGHT_PAIRS + 4 * (256 * other + level), word);
      store<u16>(LIGHT_PAIRS + 4 * (256 * level + other), word, 2);
    }
  }
}

function lightOf(pair: usize): u32 {
  return load<u32>(pair << 2, LIGHT_PAIRS);
}

export function pairLinear(upper: usize, lower: usize, to: usize, count: usize): void {
  if (load<u16>(LIGHT_PAIRS + 4) === 0) fillLightPairs();
  // The paired bytes go in the second half of the row. The words that replace them are written from the start, and never
  // overtake them.
  const zipped = to + 2 * ((count + 15) & ~15);
  for (let i: usize = 0; i < count; i += 16) {
    const a = v128.load(upper + i);
    const b = v128.load(lower + i);
    v128.store(zipped + 2 * i, zipLow(a, b));
    v128.store(zipped + 2 * i, zipHigh(a, b), 16);
  }
  for (let at = zipped, out = to; at < zipped + 2 * count; at += 16, out += 32) {
    store<u32>(out, lightOf(load<u16>(at)));
    store<u32>(out, lightOf(load<u16>(at, 2)), 4);
    store<u32>(out, lightOf(load<u16>(at, 4)), 8);
    store<u32>(out, lightOf(load<u16>(at, 6)), 12);
    store<u32>(out, lightOf(load<u16>(at, 8)), 16);
    store<u32>(out, lightOf(load<u16>(at, 10)), 20);
    store<u32>(out, lightOf(load<u16>(at, 12)), 24);
    store<u32>(out, lightOf(load<u16>(at, 14)), 28);
  }
}

// AssemblyScript. The loop is described in ../matrix-transform.ts.
export { freeMemoryStart } from '../../base/assembly/memory';

export function mixBytes(
  pixels: usize,
  end: usize,
  channels: usize,
  shares: usize,
  levels: usize,
  last: i32,
): void {
  const lasts = i16x8.splat(i16(last));
  for (let at = pixels; at < end; at += channels) {
    const redAndGreen = i32x4.add(
      v128.load(shares + 16 * usize(load<u8>(at))),
      v128.load(shares + 16 * usize(load<u8>(at, 1)), 4096),
    );
    const light = i32x4.shr_s(
      i32x4.add(redAndGreen, v128.load(shares + 16 * usize(load<u8>(at, 2)), 8192)),
      8,
    );
    const steps = i16x8.min_u(i16x8.narrow_i32x4_u(light, light), lasts);
    store<u8>(at, load<u8>(levels + 2 * usize(i16x8.extract_lane_u(steps, 0))));
    store<u8>(at, load<u8>(levels + 2 * usize(i16x8.extract_lane_u(steps, 1))), 1);
    store<u8>(at, load<u8>(levels + 2 * usize(i16x8.extract_lane_u(steps, 2))), 2);
  }
}

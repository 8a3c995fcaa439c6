// AssemblyScript. The loop is described in ../predictor.ts.
export { freeMemoryStart } from '../../../../base/assembly/memory';

// A vector holds one pixel, and its spare lanes are overwritten by the next.
export function addAlongRows(
  from: usize,
  end: usize,
  rowBytes: usize,
  pixelBytes: usize,
  wide: bool,
  to: usize,
): void {
  while (from < end) {
    let sum = i32x4.splat(0);
    for (const rowEnd = from + rowBytes; from < rowEnd; from += pixelBytes, to += pixelBytes) {
      sum = wide ? i16x8.add(sum, v128.load(from)) : i8x16.add(sum, v128.load(from));
      v128.store(to, sum);
    }
  }
}

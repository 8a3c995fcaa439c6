// AssemblyScript. The contract of each loop is in ../../engine.ts.
export { premultiply, unpremultiply } from './alpha';
export { deinterleave, horizontalFloats, horizontalPrecise, interleave } from './horizontal';
export { loadBytes, loadFloats, loadWords, storeBytes, storeWords } from './samples';
export { decodeSrgb, encodeSrgb, lineariseBytes } from './srgb';
export { verticalBytes, verticalFloats, verticalPrecise, verticalWords } from './vertical';

export function freeMemoryStart(): usize {
  return (__heap_base + 63) & ~63;
}

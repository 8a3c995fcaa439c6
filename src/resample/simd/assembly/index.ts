// AssemblyScript. Each loop is described in ../../engine.ts.
export { loadPremultipliedBytes, premultiply, unpremultiply } from './alpha';
export { deinterleave, horizontalFloats, horizontalPrecise, interleave } from './horizontal';
export { pairBytes, pairLinear } from './pairs';
export { loadBytes, loadFloats, loadWords, storeBytes, storeWords } from './samples';
export { decodeSrgb, encodeSrgb, storeCodedBytes } from './srgb';
export { verticalFloats, verticalPairs, verticalPrecise } from './vertical';

export function freeMemoryStart(): usize {
  return (__heap_base + 63) & ~63;
}

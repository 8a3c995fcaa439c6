// AssemblyScript. Each loop is described in ../../engine.ts.

export { freeMemoryStart } from '../../../base/assembly/memory';
export { loadPremultipliedBytes, premultiply, unpremultiply } from './alpha';
export { gatherFloats, gatherPairs } from './gather';
export { deinterleave, horizontalFloats, horizontalPrecise, interleave } from './horizontal';
export { aimTaps, findRange, locatePixels } from './locate';
export { pairBytes, pairLinear } from './pairs';
export { filterPlaneColumns, filterPlaneRows, scaleColumns, storeColumns } from './planes';
export { loadBytes, loadFloats, loadWords, storeBytes, storeWords } from './samples';
export { decodeSrgb, encodeSrgb, storeCodedBytes } from './srgb';
export { verticalFloats, verticalPairs, verticalPrecise } from './vertical';

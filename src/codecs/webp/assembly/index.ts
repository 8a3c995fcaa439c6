// AssemblyScript. Each loop is described in ../loops.ts.
export { freeMemoryStart } from '../../../base/assembly/memory';
export { readBit, resume, suspend } from './bits';
export { decodeMacroblocks } from './macroblocks';
export { readModes } from './modes';
export { pairSamples } from './pairs';

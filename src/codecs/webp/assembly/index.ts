// AssemblyScript. Each loop is described in ../loops.ts.
export { freeMemoryStart } from '../../../base/assembly/memory';
export { pairSamples } from '../../../base/assembly/pairs';
export { readBit, resume, suspend } from './bits';
export { decodeMacroblocks } from './macroblocks';
export { readModes } from './modes';

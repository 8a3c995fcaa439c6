// AssemblyScript. The loop is described in ../../shared/sample-lines.ts.
export { freeMemoryStart } from '../../../base/assembly/memory';
export { pairSamples } from '../../../base/assembly/pairs';

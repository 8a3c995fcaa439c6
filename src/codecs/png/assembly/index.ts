// AssemblyScript. Each loop is described in ../loops.ts.
export { freeMemoryStart } from '../../../base/assembly/memory';
export { filterRows } from './filter';
export { unfilter } from './unfilter';

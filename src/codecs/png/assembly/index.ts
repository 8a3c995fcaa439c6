// AssemblyScript. Each loop is described in ../loops.ts.
export { freeMemoryStart } from '../../../base/assembly/memory';
export { adler32, countSymbols, finishDeflating, putBits, startDeflating, writeSymbols } from './deflate';
export { filterRows } from './filter';
export { unfilter } from './unfilter';

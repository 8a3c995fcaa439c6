// AssemblyScript. Each loop is described in ../loops.ts.
export { freeMemoryStart } from '../../../base/assembly/memory';
export { adler32 } from './adler';
export { finishDeflating, putBits, startDeflating } from './bits';
export { inflate, startInflating } from './inflate';
export { expandLzw, startLzw } from './lzw';
export { findMatches, startMatching, writeMatches } from './matches';
export { countRuns, writeRuns } from './runs';
export { stoppedAt, stopReason } from './stream';

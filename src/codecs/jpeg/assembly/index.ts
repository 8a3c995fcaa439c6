// AssemblyScript. Each loop is described in ../loops.ts.
export { freeMemoryStart } from '../../../base/assembly/memory';
export { buildSkipTable, buildSymbolTable, SKIP_TABLE_BYTES, symbolTableBytes } from './huffman';
export { inverseTransform } from './inverse';
export {
  halve,
  padRows,
  repeatSamples,
  rgbToYcc,
  sharpenRows,
  smoothAcross,
  smoothDown,
  yccToRgb,
} from './samples';
export {
  decodeAcFirst,
  decodeAcRefinement,
  decodeDcFirst,
  decodeDcRefinement,
  decodeSequential,
} from './scans';
export { stuff, unstuff, unstuffedTo } from './stuffing';
export { finishTokens, tokenise } from './tokens';
export { writeTokens } from './write';

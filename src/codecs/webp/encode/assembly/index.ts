// AssemblyScript. Each loop is described in ../loops.ts.
export { freeMemoryStart } from '../../../../base/assembly/memory';
export {
  CHROMA_PROBABILITIES,
  CHROMA_TREE,
  LUMA_PROBABILITIES,
  LUMA_TREE,
  SEGMENT_TREE,
  SUBBLOCK_TREE,
} from '../../assembly/modes';
export { measureActivity } from './activity';
export { finishBits, startBits, writeBits } from './bits';
export { encodeMacroblocks, modesEnd } from './macroblocks';
export { refreshRates } from './rates';
export { SEARCH } from './state';
export { BAND_BASES, CODES, COSTS, COUNTS, countTokens, PROBABILITIES, ZIGZAG } from './tokens';

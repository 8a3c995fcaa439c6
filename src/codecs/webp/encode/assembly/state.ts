// The working memory of the macroblock that is being encoded.

/** The macroblock has 16 blocks of luma, 4 of each chroma plane, and the block of means. */
export const FIRST_CHROMA: usize = 16;
export const MEANS: usize = 24;

/** The picture's own samples, a vector for each block. Prediction overwrites those in the frame. */
export const SOURCE = memory.data(24 * 16, 64);

/**
 * The transform of each block's difference from its prediction, as 16 floats. They lie column after column.
 */
export const COEFFICIENTS = memory.data(25 * 64, 64);

/** Each quantised block: 16-bit levels in coding order, how many places are coded, and the first token's context. */
export const BLOCK_BYTES: usize = 64;
export const LENGTH = 32;
export const CONTEXT = 33;
export const BLOCKS = memory.data(25 * 64, 64);

/** Each block's coefficients as the decoder will have them. Adding them to the prediction clears them again. */
export const RESIDUES = memory.data(25 * 64, 64);

/**
 * Whether the latest block in each column, and in each row, had tokens: four flags for luma, two for each chroma
 * plane, and one for the block of means.
 */
export const CODED_ABOVE = memory.data(16, 16);
export const CODED_LEFT = memory.data(16, 16);
export const CHROMA_FLAGS: usize = 4;
export const MEANS_FLAG: usize = 8;

/** The settings of the search, as ../loops.ts describes them. */
export const SEARCH = memory.data(8, 16);
export const CANDIDATES = 0;
export const MODE_WEIGHT = 4;

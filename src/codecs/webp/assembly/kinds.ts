// The kinds of block, in the order of their token probabilities (RFC 6386, section 13.3).

/** A luma block whose mean is coded apart, so that its tokens start at the second coefficient. */
export const AFTER_MEANS: u32 = 0;
/** The block that codes the means of a macroblock's sixteen luma blocks together. */
export const OF_MEANS: u32 = 1;
export const CHROMA: u32 = 2;
/** A luma block that has its own mode, and its own mean. */
export const WITH_MEAN: u32 = 3;

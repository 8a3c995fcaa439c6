export const USUAL_EFFORT = 4;

/** libwebp's method for each effort. */
const METHODS = [0, 1, 2, 3, 4, 4, 5, 5, 6, 6];
/** The last method takes twenty times as long over alpha, which an animation's encoder also makes, and gains 3%. */
const MOST_METHOD_WITH_ALPHA = 5;

export const libwebpMethod = (effort: number, withAlpha: boolean): number =>
  Math.min(METHODS[effort], withAlpha ? MOST_METHOD_WITH_ALPHA : Infinity);

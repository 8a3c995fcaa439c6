// Written by `npm run calibrate`.

/** Qualities of plain JPEG. */
export const LOOKS = [1, 10, 20, 35, 50, 65, 75, 85, 92, 97, 100];

/** A picture's usual perceptual distance at each look. */
export const USUAL_DISTANCES = [6.42, 4.29, 2.86, 2.1, 1.79, 1.52, 1.31, 1.04, 0.818, 0.605, 0.447];

/** For each other encoder, the quality that has each look. */
export const EQUAL_QUALITIES = {
  trellis: [1, 15, 25, 47, 59, 70, 79, 87, 93, 98, 100],
  webp: [1, 3, 21, 42, 58, 74, 80, 87, 96, 99, 100],
  avif: [1, 20, 36, 47, 52, 57, 62, 72, 82, 94, 100],
  jp2: [1, 11, 19, 38, 49, 59, 67, 80, 89, 94, 100],
  jxl: [1, 17, 28, 53, 62, 70, 76, 82, 89, 94, 100],
};

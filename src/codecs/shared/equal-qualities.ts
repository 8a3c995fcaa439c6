// Written by `npm run calibrate`.

/** Qualities of plain JPEG. */
export const LOOKS = [1, 10, 20, 35, 50, 65, 75, 85, 92, 97, 100];

/** A picture's usual perceptual distance at each look. */
export const USUAL_DISTANCES = [6.66, 4.38, 2.88, 2.11, 1.79, 1.54, 1.33, 1.08, 0.859, 0.671, 0.524];

/** For each other encoder, the quality that has each look. */
export const EQUAL_QUALITIES = {
  webp: [1, 6, 20, 45, 61, 77, 81, 88, 96, 99, 100],
  avif: [1, 17, 34, 46, 52, 57, 62, 73, 83, 95, 100],
  jp2: [1, 10, 19, 37, 49, 60, 70, 81, 90, 95, 100],
  jxl: [1, 16, 27, 55, 62, 70, 76, 82, 89, 93, 100],
};

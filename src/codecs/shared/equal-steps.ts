// Written by `npm run calibrate`.

/** For each of our encoders, the step at which it looks as libjpeg or libwebp does at each quality. */
export const EQUAL_STEPS = {
  jpeg: {
    qualities: [1, 5, 10, 20, 35, 50, 65, 75, 85, 92, 97, 100],
    steps: [200, 150, 72.7, 35.5, 21.5, 15.5, 11.8, 8.93, 5.95, 3.61, 1.65, 0.2],
  },
  webp: {
    qualities: [1, 3, 10, 25, 50, 75, 80, 85, 90, 95, 100],
    steps: [170, 119, 88.4, 60.7, 40.5, 29.1, 23.4, 18.2, 12.7, 7.54, 2],
  },
};

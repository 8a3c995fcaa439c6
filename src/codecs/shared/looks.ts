import { interpolate } from '../../base/interpolate.ts';
import { EQUAL_QUALITIES, LOOKS, USUAL_DISTANCES } from './equal-qualities.ts';
import { EQUAL_STEPS } from './equal-steps.ts';

/** Gives an encoder's quality for a look, which is a quality of plain JPEG. */
export const qualityScale =
  (encoder: keyof typeof EQUAL_QUALITIES) =>
  (look: number): number =>
    interpolate(LOOKS, EQUAL_QUALITIES[encoder], look);

export const usualDistanceAt = (look: number): number => interpolate(LOOKS, USUAL_DISTANCES, look);

/** The look at which a usual picture has this perceptual distance. */
export const lookWith = (distance: number): number =>
  interpolate(
    USUAL_DISTANCES.map((each) => -each),
    LOOKS,
    -distance,
  );

/** The quantiser step at which one of our encoders looks as libjpeg or libwebp does at a quality. */
export function stepFor(encoder: keyof typeof EQUAL_STEPS, quality: number): number {
  const { qualities, steps } = EQUAL_STEPS[encoder];
  return Math.exp(interpolate(qualities, steps.map(Math.log), quality));
}

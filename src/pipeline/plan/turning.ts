import { composeTurns, NO_TURN, type Turn, turnForDegrees } from '../../base/orientation.ts';
import type { Rotation } from '../../operations/angle.ts';
import type { Options } from '../../options/options.ts';

/** The free rotation, unless `angle` is only quarter turns of the whole canvas. */
export function rotationOf({
  angle = 0,
  pivot,
  translate,
  corners,
  background,
}: Options): Rotation | undefined {
  if (!translate && (angle === 0 || (!pivot && angle % 90 === 0))) return undefined;
  const fill = corners === 'mirror' ? corners : background;
  if (pivot === 'center') return { angle, translate: translate ?? { x: 0, y: 0 }, corners: fill };
  return { angle, pivot, translate, corners: fill };
}

/** `rotate`, then `flip`, then an `angle` that needs no free rotation. */
export function turnOf(options: Options): Turn {
  const { rotate, flip = '', angle = 0 } = options;
  const flips = { ...NO_TURN, flipX: flip.includes('h'), flipY: flip.includes('v') };
  return [turnForDegrees(rotate), flips, rotationOf(options) ? NO_TURN : turnForDegrees(angle)].reduce(
    composeTurns,
  );
}

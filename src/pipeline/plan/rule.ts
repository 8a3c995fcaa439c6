import type { Turn } from '../../base/orientation.ts';
import { composeTurns, NO_TURN, turnForDegrees } from '../../base/orientation.ts';
import type { Size } from '../../base/raster.ts';
import type { Edges } from '../../geometry/axes.ts';
import { fitRule } from '../../geometry/fit-rule.ts';
import type { FramingRule } from '../../geometry/framing.ts';
import { steppedRule } from '../../geometry/stepped-rule.ts';
import { rotationOf } from '../../operations/angle.ts';
import type { Options } from '../../options/options.ts';

/** `rotate`, then `flip`, then an `angle` that needs no free rotation. */
export function turnOf(options: Options): Turn {
  const { rotate, flip = '', angle = 0 } = options;
  const flips = { ...NO_TURN, flipX: flip.includes('h'), flipY: flip.includes('v') };
  return [turnForDegrees(rotate), flips, rotationOf(options) ? NO_TURN : turnForDegrees(angle)].reduce(
    composeTurns,
  );
}

/** The framing rule that the options give. `whole` is the source before any trimming. */
export function ruleOf(options: Options, edges: Edges, whole: Size): FramingRule {
  const { sizing, width, height, enlarge, dpr } = options;
  return sizing
    ? steppedRule({ ...sizing, width, height, enlarge, dpr }, turnOf(options))
    : fitRule(options, edges, whole);
}

import { rotateFreely } from '../../operations/angle.ts';
import { turn } from '../../operations/turn.ts';
import { rotationOf } from '../plan/turning.ts';
import type { Stage } from '../stage.ts';

/** `rotate`, `flip` and an `angle` of quarter turns, together. */
export const turnStage: Stage = ({ options, plan }) =>
  options.rotate || options.flip || options.angle ? (frame) => turn(frame, plan.geometry.turn) : undefined;

export const angleStage: Stage = ({ options }) => {
  const rotation = rotationOf(options);
  return rotation && ((frame) => rotateFreely(frame, rotation));
};

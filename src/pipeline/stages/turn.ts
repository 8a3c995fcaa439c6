import { turn } from '../../operations/turn.ts';
import type { Stage } from '../stage.ts';

/** `rotate` and `flip` together. */
export const turnStage: Stage = ({ options, plan }) =>
  options.rotate || options.flip ? (frame) => turn(frame, plan.geometry.turn) : undefined;

import { pad } from '../../operations/pad.ts';
import { isPadded } from '../plan/content.ts';
import type { Stage } from '../stage.ts';

export const padStage: Stage = ({ options, plan: { geometry } }) =>
  isPadded(geometry) ? (frame) => pad(frame, geometry.canvas, options.background) : undefined;

import { isPadded } from '../../metadata/mapping.ts';
import { pad } from '../../operations/pad.ts';
import type { Stage } from '../stage.ts';

export const padStage: Stage = ({ options, plan: { geometry } }) =>
  isPadded(geometry) ? (frame) => pad(frame, geometry.canvas, options.background) : undefined;

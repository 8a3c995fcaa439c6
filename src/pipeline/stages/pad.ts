import { sameSize } from '../../metadata/mapping.ts';
import { pad } from '../../operations/pad.ts';
import type { Stage } from '../stage.ts';

/** For `fit=contain`. */
export const canvasStage: Stage = ({ options, plan: { geometry } }) =>
  sameSize(geometry.canvas, geometry.resized)
    ? undefined
    : (frame) => pad(frame, geometry.canvas, options.background);

export const paddingStage: Stage = ({ options, plan }) => {
  const { padding, output } = plan.geometry;
  return (
    padding && ((frame) => pad(frame, { x: padding.left, y: padding.top, ...output }, options.background))
  );
};

import { blur, sharpen } from '../../operations/blur.ts';
import { surfaceAxes } from '../plan/axes.ts';
import type { Stage } from '../stage.ts';

const focusStage =
  (name: 'blur' | 'sharpen', operation: typeof blur): Stage =>
  ({ options, plan }) => {
    const sigma = options[name];
    if (!sigma) return undefined;
    const surface = { ...surfaceAxes(plan.axes, plan.geometry.canvas), linear: options.linear };
    return (frame) => operation(frame, sigma, surface);
  };

export const sharpenStage = focusStage('sharpen', sharpen);
export const blurStage = focusStage('blur', blur);

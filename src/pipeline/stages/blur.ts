import { blur, sharpen } from '../../operations/blur.ts';
import { pixelate } from '../../operations/pixelate.ts';
import type { Stage } from '../stage.ts';

const gaussianStage =
  (name: 'blur' | 'sharpen', operation: typeof blur): Stage =>
  ({ options, plan }) => {
    const sigma = options[name];
    if (!sigma) return undefined;
    const surface = { ...plan.surface, linear: options.linear };
    return (frame) => operation(frame, sigma, surface);
  };

export const sharpenStage = gaussianStage('sharpen', sharpen);
export const blurStage = gaussianStage('blur', blur);

export const pixelateStage: Stage = ({ options: { pixelate: side = 0 } }) =>
  side > 1 ? (frame) => pixelate(frame, side) : undefined;

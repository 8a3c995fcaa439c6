import { flatten } from '../../operations/flatten.ts';
import { dropsAlpha } from '../plan/colours.ts';
import { keepsAlpha } from '../plan/layout.ts';
import type { Stage } from '../stage.ts';

export const flattenStage: Stage = ({ options, plan }) =>
  keepsAlpha(plan.layout, plan.format.writer) && !dropsAlpha(options)
    ? undefined
    : (frame) => flatten(frame, options.background);

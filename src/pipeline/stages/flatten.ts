import { hasAlpha } from '../../base/raster.ts';
import { flatten } from '../../operations/flatten.ts';
import { dropsAlpha } from '../plan/colours.ts';
import { keepsAlpha } from '../plan/layout.ts';
import type { Stage } from '../stage.ts';

export const flattenStage: Stage = ({ options, source, plan }, untouched) => {
  if (untouched && !hasAlpha(source.header.channels)) return undefined;
  if (keepsAlpha(plan.layout, plan.format.writer) && !dropsAlpha(options)) return undefined;
  return (frame) => flatten(frame, options.background);
};

import type { Colour } from '../../base/raster.ts';
import type { GainMap } from '../../metadata/gain-map/curve.ts';
import type { Write } from '../host.ts';
import type { Plan } from '../plan/plan.ts';
import type { Facts } from '../source/facts.ts';

/** What is known of a transform once its picture has been made. */
export interface Rendered {
  readonly plan: Plan;
  readonly facts: Facts;
  readonly write?: Write;
  /** The source's gain map, with the output's geometry. */
  readonly gainMap?: GainMap;
  /** The colours that the source uses, where the plan keeps a palette and no step changes them. */
  readonly sourceColours?: readonly Colour[];
}

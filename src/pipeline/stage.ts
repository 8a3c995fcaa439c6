import type { Colour, Raster } from '../base/raster.ts';
import type { GainMap } from '../metadata/gain-map/curve.ts';
import type { Options } from '../options/options.ts';
import type { Host } from './host.ts';
import type { Plan } from './plan/plan.ts';
import type { SourceFacts } from './plan/source.ts';

export interface Job {
  readonly options: Options;
  readonly source: SourceFacts;
  readonly plan: Plan;
  readonly host: Host;
  /** Upright, and in sRGB. */
  readonly overlay?: Raster;
  /** With the output's geometry. */
  readonly gainMap?: GainMap;
  /** Those that the decoded frames use, where the plan keeps a palette and no stage changes them. */
  readonly sourceColours?: readonly Colour[];
}

/** Run once for each frame. It never changes the raster that it is given. */
export type Step = (frame: Raster) => Raster | Promise<Raster>;

/**
 * Prepares its step once for a job, or gives nothing where the job has no need of it. It is told whether frames are
 * still `untouched`: as the core gave them, with the source's channels.
 */
export type Stage = (job: Job, untouched: boolean) => Step | undefined | Promise<Step | undefined>;

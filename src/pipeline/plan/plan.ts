import type { Options } from '../../options/options.ts';
import type { Limits } from '../limits.ts';
import { checkCosts, costsOf, encodingCost, secondsFor } from './cost.ts';
import { memoryFor } from './memory.ts';
import type { SourceFacts } from './source.ts';
import { planWork, type Work } from './work.ts';

export interface Plan extends Work {
  /** Bytes that the job may hold at its peak. */
  readonly memory: number;
  /** With more time or memory, it would have chosen another format. */
  readonly curtailed: boolean;
}

/** Of the time limit. The estimate is low, so a format that is only a preference must fit with room to spare. */
const AUTO_SHARE = 1 / 5;

/** A lossless trial is the first thing to go where time or memory is short. */
function affordsTrial(options: Options, source: SourceFacts, work: Work, limits: Limits): boolean {
  const { losslessFormat, geometry, animation } = work;
  if (!losslessFormat) return true;
  const cost = encodingCost(
    losslessFormat,
    { ...options, lossless: true },
    geometry.output,
    animation?.delays.length,
  );
  return (
    secondsFor([cost]) <= limits.maxSeconds * AUTO_SHARE &&
    memoryFor(options, source, work) <= limits.maxMemory
  );
}

/** Decides everything from the options and the header, and refuses what is past a limit. Touches no pixel. */
export function makePlan(options: Options, source: SourceFacts, limits: Limits): Plan {
  const full = planWork(options, source, limits);
  const work = affordsTrial(options, source, full, limits) ? full : { ...full, losslessFormat: undefined };
  const [costs, memory] = [costsOf(options, source, work), memoryFor(options, source, work)];
  const { accepted } = options;
  // `codec=auto` takes a plainer format sooner than fail.
  if (
    accepted?.preferred.includes(work.format.name) &&
    (secondsFor(costs) > limits.maxSeconds * AUTO_SHARE || memory > limits.maxMemory)
  ) {
    const preferred = accepted.preferred.filter((name) => name !== work.format.name);
    return {
      ...makePlan({ ...options, accepted: { ...accepted, preferred } }, source, limits),
      curtailed: true,
    };
  }
  checkCosts(costs, limits);
  return { ...work, memory, curtailed: work !== full };
}

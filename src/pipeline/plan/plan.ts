import type { Scene } from '../../operations/operation.ts';
import { frameBytes, planSteps } from '../../operations/operation.ts';
import type { Options } from '../../options/options.ts';
import { quantizingCost } from '../finish/palette.ts';
import type { Limits } from '../limits.ts';
import { checkOutputPixels, checkPagePixels, checkSourcePixels } from '../limits.ts';
import { EDITS } from '../operations.ts';
import type { Work } from '../run/work.ts';
import { frameCountOf } from '../run/work.ts';
import type { Facts } from '../source/facts.ts';
import { contentOf } from './content.ts';
import type { Cost } from './cost.ts';
import { encodingCost, overFrames, secondsFor } from './cost.ts';
import type { Flow } from './flow.ts';
import { planFlow, resampledShape } from './flow.ts';
import { choicesFor } from './format.ts';
import type { GeometryPlan } from './geometry.ts';
import { planGeometry } from './geometry.ts';
import { decodedBytes, encoderBytes, metadataBytes, OUTPUT_COPIES } from './memory.ts';
import type { OutputPlan } from './output.ts';
import { planOutput } from './output.ts';
import { keepsPanorama } from './projection.ts';

/** All that a transform will do, with its time and its memory. Nothing changes it once it is made. */
export interface Plan extends Flow, Work, OutputPlan, Pick<GeometryPlan, 'searched'> {
  /** With more time or memory, the plan would have chosen another format. */
  readonly curtailed: boolean;
}

/** Estimates err low, so work that is only a preference must fit in this share of the time limit. */
const OPTIONAL_SHARE = 1 / 5;

const affords = (costs: readonly Cost[], memory: number, { maxSeconds, maxMemory }: Limits): boolean =>
  secondsFor(costs) <= maxSeconds * OPTIONAL_SHARE && memory <= maxMemory;

const readsMetadata = (options: Options, { projection }: Scene): boolean =>
  options.metadata !== 'none' || keepsPanorama(options) || !!projection || !!options.keepsCopyright;

/** Each part is decided from those before it, and every size is held to the limits as soon as it is known. */
function planWithPreferences(options: Options, facts: Facts, limits: Limits): Plan {
  const { header, offers, blocks } = facts;
  if (!offers?.drawing) checkPagePixels(header, limits, options.page);
  const placing = planGeometry(options, facts);
  const { geometry } = placing.scene;
  checkOutputPixels('output', geometry.output, 1, limits);

  // The format is chosen for what the edits will make, and the edits are then planned again for that format.
  const unedited = resampledShape(placing.axes, header.channels, header.sampleType);
  const content = contentOf(planSteps(EDITS, unedited, options, placing.scene).output, options);
  const output = planOutput(options, facts, geometry, content);
  const {
    format,
    layout,
    workingType: type,
    profile,
    animation,
    sharesPalette,
    losslessFormat,
    gainMap,
  } = output;
  const frames = frameCountOf(output);
  if (animation) {
    checkSourcePixels(header, limits, frames);
    checkOutputPixels('output', geometry.output, frames, limits);
  }
  const target = {
    writer: format.writer,
    choices: choicesFor(format, options),
    layout,
    animated: animation !== undefined,
    sharesPalette,
  };
  const flow = planFlow(options, facts, placing, { type, profile, animation, target }, limits);
  const { core, path, steps } = flow;

  const frame = frameBytes({ ...geometry.output, channels: content.channels, type });
  const beforeEncoder =
    flow.memory +
    frame * frames * OUTPUT_COPIES +
    (gainMap ? 3 * decodedBytes(gainMap.header) + 2 * frame : 0) +
    (readsMetadata(options, flow.scene) ? metadataBytes(blocks) : 0);
  const memory = beforeEncoder + encoderBytes(format, options, geometry.output);

  // A lossless trial is the first thing to go where time or memory is short.
  const lossless = { ...options, lossless: true };
  const trialMemory = losslessFormat
    ? Math.max(memory, beforeEncoder + encoderBytes(losslessFormat, lossless, geometry.output))
    : memory;
  const dropsTrial =
    !!losslessFormat &&
    !affords([encodingCost(losslessFormat, lossless, geometry.output, frames)], trialMemory, limits);
  return {
    ...output,
    ...flow,
    searched: placing.searched,
    losslessFormat: dropsTrial ? undefined : losslessFormat,
    listsColours: output.keepsPalette && steps.every((step) => step.keepsColours),
    branches: [{ core, steps, planes: path.name === 'planes' ? path.format : undefined }],
    costs: [
      ...flow.costs,
      ...(sharesPalette ? [overFrames(quantizingCost(geometry.output, options), frames)] : []),
      encodingCost(format, options, geometry.output, frames),
    ],
    memory: dropsTrial ? memory : trialMemory,
    curtailed: dropsTrial,
  };
}

/** Decides everything from the options and the facts, and refuses sizes that are past a limit. It touches no pixel. */
export function makePlan(options: Options, facts: Facts, limits: Limits): Plan {
  const plan = planWithPreferences(options, facts, limits);
  const { accepted } = options;
  if (!accepted?.preferred.includes(plan.format.name) || affords(plan.costs, plan.memory, limits))
    return plan;
  // `codec=auto` takes a plainer format sooner than fail.
  const preferred = accepted.preferred.filter((name) => name !== plan.format.name);
  return {
    ...makePlan({ ...options, accepted: { ...accepted, preferred } }, facts, limits),
    curtailed: true,
  };
}

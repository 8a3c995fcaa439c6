import { LAYOUTS } from '../../base/layout.ts';
import { turnedSize } from '../../base/orientation.ts';
import type { Channels, Raster, SampleType } from '../../base/raster.ts';
import type { Animation } from '../../codecs/reader.ts';
import { profileOfSpace } from '../../colour/spaces.ts';
import { colourInProfile, srgbToProfile } from '../../colour/to-profile.ts';
import type { Axes } from '../../geometry/axes.ts';
import { redecodedAxis, storedAxes } from '../../geometry/axes.ts';
import type { Scene, Shape, Step } from '../../operations/operation.ts';
import { planSteps } from '../../operations/operation.ts';
import type { Options } from '../../options/options.ts';
import { coreCost } from '../../resample/cost.ts';
import { KERNELS } from '../../resample/kernels.ts';
import type { Target } from '../finish/target.ts';
import type { Limits } from '../limits.ts';
import { checkPixels } from '../limits.ts';
import { EDITS, FINISHES } from '../operations.ts';
import type { CorePass, Work } from '../run/work.ts';
import { frameCountOf } from '../run/work.ts';
import type { Facts } from '../source/facts.ts';
import type { Path } from '../source/path.ts';
import { decodingCost, overFrames } from './cost.ts';
import type { GeometryPlan } from './geometry.ts';
import { extrasBytes, sourceBytes } from './memory.ts';
import { choosePath } from './path.ts';
import type { ProfilePlan } from './profile.ts';
import { planTones } from './tones.ts';

/** What an output asks of the way from the source to it. */
export interface Destination {
  /** The sample type that the core should give. */
  readonly type: SampleType;
  readonly profile: ProfilePlan;
  readonly animation?: Animation;
  /** Absent for a picture that is not written, which needs no finishing. */
  readonly target?: Omit<Target, 'holdsLight'>;
}

/** The way that the pixels take from the file to the finished frames. */
export interface Flow extends Omit<Work, 'branches'> {
  readonly path: Path;
  readonly core: CorePass;
  readonly steps: readonly Step[];
  /** The options and the scene that the steps were planned with. */
  readonly options: Options;
  readonly scene: Scene;
}

/** The shape of a frame as it leaves the core. */
export const resampledShape = ({ x, y }: Axes, channels: Channels, type: SampleType): Shape => ({
  width: x.size,
  height: y.size,
  channels,
  type,
});

function stepsTo(
  target: Destination['target'],
  input: Shape,
  options: Options,
  scene: Scene,
  holdsLight: boolean,
): Step[] {
  const edits = planSteps(EDITS, input, options, scene);
  if (!target) return edits.steps;
  return [
    ...edits.steps,
    ...planSteps(FINISHES, edits.output, options, { ...scene, ...target, holdsLight }).steps,
  ];
}

/** The core's axes on what the decoder gives, which for a drawing or a rendition is not the header's size. */
function decodedAxes({ axes, orientation }: CorePass, path: Path): Axes {
  if (!('size' in path)) return axes;
  const { width, height } = turnedSize(path.size, orientation);
  return { x: redecodedAxis(axes.x, width), y: redecodedAxis(axes.y, height) };
}

/** Plans the steps, chooses the path, and adds up what decoding, the core and the steps cost. */
export function planFlow(
  asked: Options,
  facts: Facts,
  placing: GeometryPlan,
  destination: Destination,
  limits: Limits,
): Flow {
  const { header, codec } = facts;
  const { type, profile, animation, target } = destination;
  const { geometry, projection } = placing.scene;
  const floatWriter = target && LAYOUTS[target.layout].type === 'float32' ? target.writer : undefined;
  const { tones, linear } = planTones(asked, facts, profile, floatWriter);
  const { convertFrom, convertTo } = profile;
  // Tones come out in sRGB, whatever the source's profile was.
  const working = convertTo ?? (tones ? undefined : profile.mixesIn);
  const background = working ? colourInProfile(asked.background, working) : asked.background;
  const options = { ...asked, linear, background };
  const scene = {
    ...placing.scene,
    convertFrom: tones ? convertTo && profileOfSpace('srgb') : convertFrom,
    profile: working,
    fromSrgb: working && ((raster: Raster) => srgbToProfile(raster, working)),
  };
  const core = {
    axes: placing.axes,
    orientation: geometry.orientation,
    kernel: options.kernel,
    linear,
    type,
  };
  const holdsLight = header.sampleType === 'float32' && options.tonemap !== 'drago';
  const steps = stepsTo(target, resampledShape(core.axes, header.channels, type), options, scene, holdsLight);

  // An automatic quality is judged in RGB.
  const mayStayPlanar = steps.length === 0 && typeof options.quality !== 'string';
  const stored = storedAxes(core.axes, core.orientation);
  const path = choosePath(options, facts, {
    axes: stored,
    core,
    animated: animation !== undefined,
    reprojected: projection !== undefined,
    planes: mayStayPlanar ? target?.writer.planes?.formatFor(target.choices) : undefined,
  });
  if ('size' in path) checkPixels('drawn page', path.size, 1, limits);

  const frames = frameCountOf(destination);
  const { x, y } = decodedAxes(core, path);
  const { bytes: tableBytes, ...coreTime } = coreCost(x, y, KERNELS[core.kernel], header.channels);
  const costs = [
    decodingCost(codec, 'size' in path ? path.size : header),
    { cause: 'resampling for', size: geometry.output, ...coreTime },
    ...steps.flatMap(({ cost }) => cost ?? []),
  ].map((cost) => overFrames(cost, frames));
  const stepBytes = steps.reduce((sum, { bytes = 0 }) => sum + bytes, 0);
  const memory = sourceBytes(facts, path, stored, frames) + extrasBytes(facts) + tableBytes + stepBytes;
  return { path, core, steps, options, scene, tones, animation, costs, memory };
}

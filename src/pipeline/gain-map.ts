import { TruesizeError } from '../base/errors.ts';
import { isGrey, type Size } from '../base/raster.ts';
import type { SourceGainMap, SourceImage } from '../codecs/reader.ts';
import { type GainMap, neutralLevel } from '../metadata/gain-map/curve.ts';
import { withChannels } from '../operations/convert.ts';
import { planSteps } from '../operations/operation.ts';
import { changesTone } from '../operations/tone.ts';
import type { Options } from '../options/options.ts';
import { resample } from '../resample/resample.ts';
import type { Job } from './host.ts';
import { checkPixels, type Limits } from './limits.ts';
import { EDITS } from './operations.ts';
import { resampledShape } from './plan/flow.ts';
import type { Plan } from './plan/plan.ts';
import { rastersOf, run } from './run/run.ts';
import { framesInMemory } from './source/frames.ts';

/** As with other metadata, a damaged map does not fail the request. */
const orLost = (error: unknown): 'lost' | Promise<never> =>
  error instanceof TruesizeError ? 'lost' : Promise.reject(error);

/** Allows for rounding, and for phones that pad a map. A map of any other shape was left behind by an edit. */
const hasShapeOf = (map: Size, picture: Size): boolean =>
  Math.abs(map.width * picture.height - map.height * picture.width) <=
  0.02 * map.width * picture.height + picture.width + picture.height;

/** The source's gain map if it is asked for, or `lost` if it would not be true of the output. */
export async function findGainMap(
  image: SourceImage,
  options: Options,
  limits: Limits,
): Promise<SourceGainMap | 'lost' | undefined> {
  if (options.hdr !== 'keep') return undefined;
  async function find() {
    const map = await image.gainMap?.();
    if (!map) return undefined;
    checkPixels('gain map', map.header, 1, limits);
    const keepsTones =
      !changesTone(options) && !options.saturation && !options.channel && options.threshold === undefined;
    return keepsTones && hasShapeOf(map.header, image.header) ? map : 'lost';
  }
  return find().catch(orLost);
}

/**
 * Gains that differ by channel hold only in the primaries that they were made for. If those are the picture's, and it
 * is converted from them, the map takes its profile over.
 */
function afterConversion(map: GainMap, convertedFrom?: Uint8Array): GainMap {
  const { curve, raster } = map;
  const isColoured = !isGrey(raster.channels) || curve.channels.length > 1;
  if (!convertedFrom || !isColoured || (curve.inOwnColours && map.icc)) return map;
  return { raster, curve: { ...curve, inOwnColours: true }, icc: convertedFrom };
}

/** Ultra HDR's guide suggests a quarter of each side. */
const MOST_REDUCTION = 4;

/** Takes the map through those steps of the plan that move pixels. Whatever is painted into the picture gets no gain. */
export async function renderGainMap(plan: Plan, job: Job): Promise<GainMap | undefined> {
  const { gainMap: source, scene, memory } = plan;
  const decoded = source && (await job.watch.time('decode', () => source.decode().catch(orLost)));
  if (!decoded || decoded === 'lost') return undefined;
  const { raster: stored, ...marks } = afterConversion(decoded, plan.profile.convertFrom);
  const { curve } = marks;
  const [red, green = red, blue = red] = curve.channels.map(neutralLevel);
  const background = [red, green, blue, 255] as const;
  const core = { ...plan.core, linear: false, type: 'uint8' } as const;
  const options = { ...plan.options, background, linear: false };
  const shape = resampledShape(core.axes, stored.channels, core.type);
  const edits = planSteps(EDITS, shape, options, { ...scene, silhouette: background }).steps;
  // The plan's memory and time include the map's.
  const work = { branches: [{ core, steps: edits.filter((step) => step.movesPixels) }], costs: [], memory };
  const { pictures } = await run(work, framesInMemory(stored), job);
  const [moved] = rastersOf(pictures[0]);
  const raster = options.grey ? withChannels(moved, 1) : moved;

  // The map is written with no more pixels than the source's map had for the same part of the picture.
  const { x } = core.axes;
  const pixelsPerSample =
    (scene.projection ? 1 : x.size / x.extent) * (scene.geometry.stored.width / stored.width);
  const reduction = Math.min(MOST_REDUCTION, Math.floor(pixelsPerSample));
  if (reduction <= 1) return { ...marks, raster };
  const [width, height] = [raster.width, raster.height].map((side) => Math.ceil(side / reduction));
  return { ...marks, raster: resample(raster, { width, height }) };
}

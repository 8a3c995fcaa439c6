import { TruesizeError } from '../base/errors.ts';
import { type Colour, createRaster, hasAlpha, type Raster, type Size } from '../base/raster.ts';
import type { SourceGainMap, SourceImage } from '../codecs/codec.ts';
import { type GainMap, neutralLevel } from '../metadata/gain-map/curve.ts';
import { isNeutral, withChannels, withSampleType } from '../operations/convert.ts';
import { changesTone } from '../operations/tone.ts';
import type { Options } from '../options/options.ts';
import { resample } from '../resample/resample.ts';
import { checkPixels, type Limits } from './limits.ts';
import { resampleFrame } from './resample.ts';
import { applyStages } from './run-stages.ts';
import type { Job } from './stage.ts';
import { GAIN_MAP_STAGES } from './stages/index.ts';

/** As with other metadata, a damaged map does not fail the request. */
const orLost = (error: unknown): 'lost' | Promise<never> =>
  error instanceof TruesizeError ? 'lost' : Promise.reject(error);

/** A map's sides are rounded, and some phones pad them. One of another shape is from before an edit. */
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

/** The shape of an overlay, in one colour. */
function silhouette(top: Raster, colour: Colour): Raster {
  const channels = isNeutral(colour) ? 2 : 4;
  const [from, result] = [withSampleType(top, 'uint8'), createRaster(top, channels, 'uint8')];
  for (let i = 0, at = from.channels - 1; i < result.data.length; i += channels, at += from.channels) {
    for (let c = 0; c < channels - 1; c++) result.data[i + c] = colour[c];
    result.data[i + channels - 1] = hasAlpha(from.channels) ? from.data[at] : 255;
  }
  return result;
}

/** Ultra HDR's guide suggests a quarter of each side. */
const MOST_REDUCTION = 4;

/** Gives the map the picture's geometry. Whatever is painted into the picture gets no gain. */
export async function renderGainMap(job: Job, source: SourceGainMap): Promise<GainMap | undefined> {
  const decoded = await source.decode().catch(orLost);
  if (decoded === 'lost') return undefined;
  const { curve, raster: stored } = decoded;
  const { options, plan } = job;
  const [red, green = red, blue = red] = curve.channels.map(neutralLevel);
  const background = [red, green, blue, 255] as const;
  const own: Job = {
    ...job,
    options: { ...options, background, linear: false },
    plan: { ...plan, decoding: {} },
    overlay: job.overlay && silhouette(job.overlay, background),
  };
  let raster = await applyStages(own, GAIN_MAP_STAGES, await resampleFrame(own, stored, plan.axes, 'uint8'));
  if (options.grey) raster = withChannels(raster, 1);
  // It is written with no more pixels than the source's map had for them.
  const { x } = plan.axes;
  const pixelsPerSample =
    (plan.projection ? 1 : x.size / x.extent) * (job.source.header.width / stored.width);
  const reduction = Math.min(MOST_REDUCTION, Math.floor(pixelsPerSample));
  if (reduction <= 1) return { curve, raster };
  const [width, height] = [raster.width, raster.height].map((side) => Math.ceil(side / reduction));
  return { curve, raster: resample(raster, { width, height }) };
}

import { LAYOUTS } from '../base/layout.ts';
import { turnForOrientation } from '../base/orientation.ts';
import type { Raster } from '../base/raster.ts';
import type { Header, SourceImage } from '../codecs/codec.ts';
import { lightToSrgb, profileToLight } from '../colour/light.ts';
import { readMatrixProfile } from '../colour/matrix-profile.ts';
import { isSrgbProfile, profileToSrgb } from '../colour/to-srgb.ts';
import { withSampleType } from '../operations/convert.ts';
import { drago, exceedsWhite } from '../operations/drago.ts';
import { turn } from '../operations/turn.ts';
import type { Frame } from './decode.ts';
import { pixelProfile } from './plan/profile.ts';
import type { Job } from './stage.ts';

/** Linear light as it is shown: tone mapped if `maps`, and else through sRGB's curve. */
const shown = (light: Raster, maps: boolean): Raster => (maps ? drago(light) : lightToSrgb(light));

/** With sRGB's primaries, as far as the profile is one of curves and a matrix. */
function lightOf(raster: Raster, header: Header, icc?: Uint8Array): Raster {
  const profile = pixelProfile(header, icc);
  const matrix = profile && readMatrixProfile(profile);
  return matrix ? profileToLight(raster, matrix) : raster;
}

/**
 * Brings float frames, in place, to the values that the output holds. That comes before resampling, so that the tones
 * do not depend on the output's size, and the filter does not ring around highlights thousands of times white.
 */
export function withOutputTones(job: Job, frames: Frame[]): Job {
  const { options, source, plan } = job;
  const { header, blocks } = source;
  if (header.sampleType !== 'float32') return job;
  // Floats are never spooled.
  const rasters = frames as Raster[];
  const isBright = rasters.some(exceedsWhite);
  const staysFloat = LAYOUTS[plan.layout].type === 'float32' && options.tonemap !== 'drago';
  const maps = options.tonemap ? options.tonemap === 'drago' : isBright;
  // Light needs no decoding before it is filtered.
  const filtering = staysFloat && (header.linearLight || isBright) ? { ...options, linear: false } : options;
  const { convertFrom } = plan.profile;
  const converts = staysFloat
    ? plan.format.writer.linearLight
    : maps || header.linearLight || (convertFrom && readMatrixProfile(convertFrom));
  if (!converts) return { ...job, options: filtering };
  for (const [i, frame] of rasters.entries()) {
    const light = lightOf(frame, header, blocks.icc);
    frames[i] = staysFloat ? light : shown(light, maps);
  }
  // The source's profile no longer describes the samples.
  return {
    ...job,
    options: filtering,
    source: { ...source, blocks: { ...blocks, icc: undefined } },
    plan: { ...plan, profile: { kept: false } },
  };
}

/** A raster of the image's pixels as it should look: upright, and in sRGB. */
export async function forDisplay(raster: Raster, image: SourceImage): Promise<Raster> {
  const upright = turn(raster, turnForOrientation(image.header.orientation));
  const isFloat = upright.data instanceof Float32Array;
  const { header } = image;
  const { icc } = image.metadata();
  const isBright = isFloat && exceedsWhite(upright);
  if (isBright || header.linearLight) return shown(lightOf(upright, header, icc), isBright);
  const profile = pixelProfile(header, icc);
  if (!profile || isSrgbProfile(profile)) return upright;
  return profileToSrgb(isFloat ? withSampleType(upright, 'uint16') : upright, profile);
}

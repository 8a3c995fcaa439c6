import { LAYOUTS } from '../base/layout.ts';
import { turnForOrientation } from '../base/orientation.ts';
import type { Raster } from '../base/raster.ts';
import type { SourceImage } from '../codecs/codec.ts';
import { isSrgbProfile, profileToSrgb } from '../colour/to-srgb.ts';
import { withSampleType } from '../operations/convert.ts';
import { drago, exceedsWhite } from '../operations/drago.ts';
import { turn } from '../operations/turn.ts';
import type { Frame } from './decode.ts';
import { pixelProfile } from './plan/profile.ts';
import type { Job } from './stage.ts';

/**
 * Tone maps float frames in place, where the job calls for it. That comes before resampling, so that the tones
 * do not depend on the output's size, and the filter does not ring around highlights thousands of times white.
 */
export function toneMapped(job: Job, frames: Frame[]): Job {
  const { options, source, plan } = job;
  if (source.header.sampleType !== 'float32' || options.tonemap === 'none') return job;
  // Floats are never spooled.
  const rasters = frames as Raster[];
  if (!options.tonemap && (LAYOUTS[plan.layout].type === 'float32' || !rasters.some(exceedsWhite)))
    return job;
  for (const [i, frame] of rasters.entries()) frames[i] = drago(frame);
  // The samples are now for display, and the source's profile no longer describes them.
  return {
    ...job,
    source: { ...source, blocks: { ...source.blocks, icc: undefined } },
    plan: { ...plan, profile: { kept: false } },
  };
}

/** A raster of the image's pixels as it should look: upright, and in sRGB. */
export async function forDisplay(raster: Raster, image: SourceImage): Promise<Raster> {
  const upright = turn(raster, turnForOrientation(image.header.orientation));
  const isFloat = upright.data instanceof Float32Array;
  if (isFloat && exceedsWhite(upright)) return drago(upright);
  const profile = pixelProfile(image.header, image.metadata().icc);
  if (!profile || isSrgbProfile(profile)) return upright;
  return profileToSrgb(isFloat ? withSampleType(upright, 'uint16') : upright, profile);
}

import { turnForOrientation } from '../../base/orientation.ts';
import type { Raster } from '../../base/raster.ts';
import type { Header, SourceImage } from '../../codecs/reader.ts';
import type { Writer } from '../../codecs/writer.ts';
import { lightToSrgb, profileToLight } from '../../colour/light.ts';
import { readMatrixProfile } from '../../colour/matrix-profile.ts';
import { isSrgbProfile, profileToSrgb } from '../../colour/to-srgb.ts';
import { withSampleType } from '../../operations/convert.ts';
import { drago, exceedsWhite } from '../../operations/drago.ts';
import { turn } from '../../operations/turn.ts';
import type { Options } from '../../options/options.ts';
import type { Facts } from '../source/facts.ts';
import type { ProfilePlan } from './profile.ts';
import { pixelProfile } from './profile.ts';

/** Linear light as it is shown: tone mapped if `maps`, and else through sRGB's curve. */
const shown = (light: Raster, maps: boolean): Raster => (maps ? drago(light) : lightToSrgb(light));

/** Linear light with sRGB's primaries. A profile that is not made of curves and a matrix is ignored. */
function lightOf(raster: Raster, header: Header, icc?: Uint8Array): Raster {
  const profile = pixelProfile(header, icc);
  const matrix = profile && readMatrixProfile(profile);
  return matrix ? profileToLight(raster, matrix) : raster;
}

export interface TonePlan {
  /** Converts a frame before the core. The source's profile does not describe the result. */
  readonly tones?: (frame: Raster) => Raster;
  /** Whether filters should decode the samples to linear light. Samples that are light already need no decoding. */
  readonly linear: boolean;
}

/**
 * Plans how float samples become the values that the output holds. They are converted before resampling, so that the
 * tones do not depend on the output's size, and the filter does not ring around highlights thousands of times white.
 * `floatWriter` is the writer, if the output holds floats.
 */
export function planTones(
  { tonemap, linear }: Options,
  facts: Facts,
  { convertFrom }: ProfilePlan,
  floatWriter?: Writer,
): TonePlan {
  const { header, blocks, exceedsWhite = false } = facts;
  if (header.sampleType !== 'float32') return { linear };
  const toLight = (frame: Raster) => lightOf(frame, header, blocks.icc);
  if (floatWriter && tonemap !== 'drago')
    return {
      linear: linear && !header.linearLight && !exceedsWhite,
      tones: floatWriter.linearLight ? toLight : undefined,
    };
  const maps = tonemap ? tonemap === 'drago' : exceedsWhite;
  const converts = maps || header.linearLight || (convertFrom && readMatrixProfile(convertFrom));
  return { linear, tones: converts ? (frame) => shown(toLight(frame), maps) : undefined };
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

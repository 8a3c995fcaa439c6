import { channelsFor, type Raster, type Samples, type Size, sampleTypeOf } from '../base/raster.ts';
import { withChannels, withSampleType } from '../operations/convert.ts';
import { convertByProfile, convertInks } from '../sharp/profiles.ts';
import { labToSrgb } from './lab.ts';
import { profileModel, readMatrixProfile } from './matrix-profile.ts';
import { applyMatrixProfile, isSrgb } from './matrix-transform.ts';

/**
 * Interleaved 8 or 16-bit samples. In CMYK, 0 is no ink. In Lab, a and b are unsigned, and neutral at half
 * their range.
 */
export interface Inks extends Size {
  readonly data: Samples;
  readonly model: 'cmyk' | 'lab';
  readonly alpha: boolean;
}

/** libvips converts inks at 8 bits whatever their depth, and spoils a 16-bit alpha, so it gets the inks alone. */
async function cmykToSrgb({ data, width, height, alpha }: Inks, icc?: Uint8Array): Promise<Raster> {
  const inks = alpha ? data.subarray(0, 4 * width * height).map((_, i) => data[i + (i >> 2)]) : data;
  const profile = icc && profileModel(icc) === 'cmyk' ? icc : undefined;
  const rgb = withSampleType(await convertInks({ data: inks, width, height }, profile), sampleTypeOf(data));
  if (!alpha) return rgb;
  const rgba = withChannels(rgb, 4);
  for (let pixel = 0; pixel < width * height; pixel++) rgba.data[4 * pixel + 3] = data[5 * pixel + 4];
  return rgba;
}

/** CMYK without a usable profile is taken as a typical press's. */
export const inksToSrgb = async (inks: Inks, icc?: Uint8Array): Promise<Raster> =>
  inks.model === 'lab'
    ? labToSrgb({ ...inks, channels: channelsFor(false, inks.alpha) })
    : cmykToSrgb(inks, icc);

/** Whether pixels in this profile are sRGB as they stand. */
export function isSrgbProfile(icc: Uint8Array): boolean {
  const profile = readMatrixProfile(icc);
  return profile !== undefined && isSrgb(profile);
}

/** Converts integer samples from a profile of their own colour model. Grey stays grey. */
export async function profileToSrgb(raster: Raster, icc: Uint8Array): Promise<Raster> {
  const profile = readMatrixProfile(icc);
  return profile ? applyMatrixProfile(raster, profile) : convertByProfile(raster, icc);
}

import { writeFileSync } from 'node:fs';
import { TruesizeError } from '../base/errors.ts';
import { channelsFor, hasAlpha, isGrey, type Raster, sampleTypeOf } from '../base/raster.ts';
import { openScratchFile } from '../base/scratch-file.ts';
import { hasText } from '../bytes/byte-reader.ts';
import { PHOTOMETRIC } from '../containers/tiff-tags.ts';
import { withChannels } from '../operations/convert.ts';
import { type Carried, tiffCarrier } from './carrier.ts';
import { sharp } from './load.ts';
import { rasterFrom, samplesFrom, spaceFor } from './pixels.ts';

/** The file is our own carrier. */
const TRUSTED = { unlimited: true, failOn: 'none' } as const;

/** Four inks with no alpha, to 8-bit sRGB. Without a profile they are taken as a typical press's. */
export function convertInks(inks: Omit<Carried, 'photometric' | 'alpha'>, icc?: Uint8Array): Promise<Raster> {
  const carrier = tiffCarrier({ ...inks, photometric: PHOTOMETRIC.cmyk, alpha: false }, icc);
  return rasterFrom(sharp(carrier, TRUSTED), 3, 'uint8');
}

/** Grey or RGB integer samples to sRGB, or else to the profile `to`, from any kind of profile. */
export async function convertByProfile(raster: Raster, icc: Uint8Array, to?: Uint8Array): Promise<Raster> {
  const [alpha, type] = [hasAlpha(raster.channels), sampleTypeOf(raster.data)];
  if (isGrey(raster.channels) && hasText(icc, 16, 'RGB '))
    return withChannels(
      await convertByProfile(withChannels(raster, channelsFor(false, alpha)), icc, to),
      raster.channels,
    );
  const photometric = isGrey(raster.channels) ? PHOTOMETRIC.grey : PHOTOMETRIC.rgb;
  // With `ignoreIcc`, the one transform is straight from the embedded profile; without, 16 bits go by way of P3.
  const image = sharp(tiffCarrier({ ...raster, photometric, alpha }, icc), { ...TRUSTED, ignoreIcc: true });
  // sharp takes a target only as a file.
  const file = to && openScratchFile('.icc');
  if (to && !file)
    throw new TruesizeError('internal', "Converting from this source's profile needs a temporary folder.");
  try {
    if (to && file) writeFileSync(file.descriptor, to);
    image.toColourspace(spaceFor(raster.channels, type)).withIccProfile(file?.name ?? 'srgb');
    return withChannels(await samplesFrom(image, channelsFor(false, alpha), type), raster.channels);
  } finally {
    file?.close();
  }
}

import type { Sharp } from 'sharp';
import {
  type Channels,
  isGrey,
  type Raster,
  type SampleType,
  samplesOf,
  sampleTypeOf,
} from '../base/raster.ts';
import { withChannels } from '../operations/convert.ts';
import { sharp } from './load.ts';

/** Unless told this, sharp gives and writes 8-bit RGB whatever it holds. */
export function spaceFor(channels: Channels, type: SampleType): string {
  if (type === 'uint16') return isGrey(channels) ? 'grey16' : 'rgb16';
  return isGrey(channels) ? 'b-w' : 'srgb';
}

/** A sharp pipeline over integer samples, which it reads in place. `pageHeight` marks a stack of frames. */
export function toSharp({ data, width, height, channels }: Raster, pageHeight?: number): Sharp {
  return sharp(data, { raw: { width, height, channels, pageHeight } }).toColourspace(
    spaceFor(channels, sampleTypeOf(data)),
  );
}

/** Runs a sharp pipeline, whose colour space is already set, to integer samples. */
export async function samplesFrom(image: Sharp, channels: Channels, type: SampleType): Promise<Raster> {
  const depth = type === 'uint16' ? 'ushort' : 'uchar';
  const { data: bytes, info } = await image.raw({ depth }).toBuffer({ resolveWithObject: true });
  const data = samplesOf(bytes, type === 'uint16' ? type : 'uint8');
  return withChannels({ width: info.width, height: info.height, channels: info.channels, data }, channels);
}

export function rasterFrom(image: Sharp, channels: Channels, type: SampleType): Promise<Raster> {
  // 8-bit grey output would lose its alpha, so that goes by way of RGBA.
  const viaRgba = channels === 2 && type === 'uint8';
  return samplesFrom(image.toColourspace(spaceFor(viaRgba ? 4 : channels, type)), channels, type);
}

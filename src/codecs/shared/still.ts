import { isGrey } from '../../base/raster.ts';
import { greyRamp } from '../../operations/grey-ramp.ts';
import { indexedPixels, type PixelFormat } from '../../packing/pixel-formats.ts';
import type { DecodeRequest, Header } from '../reader.ts';

type StillFacts = Pick<Header, 'width' | 'height' | 'channels' | 'bitsPerPixel'> & Partial<Header>;

/** The header of a file with one upright picture, by default of 8-bit samples. */
export const stillHeader = (facts: StillFacts): Header => ({
  orientation: 1,
  frames: 1,
  sampleType: 'uint8',
  colourModel: isGrey(facts.channels) ? 'grey' : 'rgb',
  ...facts,
});

/** The pixel format to decode with. If the request asks for indices, it gives a palette image's indices as greys. */
export const formatFor = (format: PixelFormat, { indices }: DecodeRequest = {}): PixelFormat =>
  indices && format.indexed ? indexedPixels(format.bits, greyRamp(8)) : format;

import { damaged } from '../../base/errors.ts';
import { type Channels, hasAlpha, isGrey, type Raster } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { BLACK_MATTE, removeMatte } from '../shared/matte.ts';

const PHOTO_YCC = 2;
const OPACITY = 0x7ffe;

export interface Colours {
  readonly photoYcc: boolean;
  readonly alphaFirst: boolean;
}

/** Reads the "subimage color" property: two counts, then a channel code and a space code per channel. */
export function readColours(property: Buffer | undefined, channels: Channels): Colours {
  if (!property) throw damaged('FlashPix', 'its colour space is not given');
  const reader = new ByteReader(property, 'FlashPix', 'little').skip(8);
  // The top bits are flags: "premultiplied" and "uncalibrated".
  const [channel, space] = [reader.u16() & 0x7fff, reader.u16() & 0x7fff];
  return {
    photoYcc: space === PHOTO_YCC && !isGrey(channels),
    alphaFirst: channel === OPACITY && hasAlpha(channels),
  };
}

function moveAlphaLast({ data, channels }: Raster): void {
  for (let at = 0; at < data.length; at += channels) {
    const alpha = data[at];
    data.copyWithin(at, at + 1, at + channels);
    data[at + channels - 1] = alpha;
  }
}

/**
 * PhotoYCC codes highlights above white, up to about 360 on the scale of its matrix, and Kodak's toolkit
 * rolls them off into sRGB. These are its values at every 15th step.
 */
const TONE_CURVE = [
  0, 13, 30, 49, 70, 91, 112, 133, 153, 171, 188, 204, 217, 227, 236, 241, 245, 248, 250, 251, 252, 253, 254,
  255, 255,
];
const TONE_STEP = 15;
const PHOTO_RGB_WHITE = 247.1;

function tone(value: number): number {
  const at = Math.min(Math.max((value * PHOTO_RGB_WHITE) / TONE_STEP, 0), TONE_CURVE.length - 2);
  const below = Math.floor(at);
  return Math.round(TONE_CURVE[below] + (at - below) * (TONE_CURVE[below + 1] - TONE_CURVE[below]));
}

function convertPhotoYcc({ data, channels }: Raster): void {
  for (let at = 0; at < data.length; at += channels) {
    const luma = 0.005498 * data[at];
    const blue = 0.008977 * (data[at + 1] - 156);
    const red = 0.007373 * (data[at + 2] - 137);
    data[at] = tone(luma + red);
    data[at + 1] = tone(luma - 0.194 * blue - 0.509 * red);
    data[at + 2] = tone(luma + blue);
  }
}

/** Converts the stored channels in place to grey or RGB with straight alpha. FlashPix always premultiplies. */
export function toStraightColours(raster: Raster, { photoYcc, alphaFirst }: Colours): Raster {
  if (alphaFirst) moveAlphaLast(raster);
  if (hasAlpha(raster.channels)) removeMatte(raster, BLACK_MATTE);
  if (photoYcc) convertPhotoYcc(raster);
  return raster;
}

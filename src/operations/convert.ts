import {
  type Channels,
  type Colour,
  channelsFor,
  createRaster,
  hasAlpha,
  isGrey,
  maxSample,
  type Raster,
  SAMPLE_TYPES,
  type SampleType,
  sampleTypeOf,
} from '../base/raster.ts';
import { hasEightBits, mixChannels } from './eight-bits/loops.ts';

/** Rec. 601's. */
export const LUMA_WEIGHTS = [0.299, 0.587, 0.114] as const;

export const luma = (red: number, green: number, blue: number): number =>
  LUMA_WEIGHTS[0] * red + LUMA_WEIGHTS[1] * green + LUMA_WEIGHTS[2] * blue;

/** The weights, as `mixChannels` takes them, of each channel that `withChannels` makes. */
function channelWeights(from: Channels, to: Channels): number[][] {
  const only = (channel: number, weight = 1) => [...Array(channel).fill(0), weight];
  const colours = isGrey(to)
    ? [isGrey(from) ? only(0) : [...LUMA_WEIGHTS]]
    : [0, 1, 2].map((c) => only(isGrey(from) ? 0 : c));
  return hasAlpha(to) ? [...colours, hasAlpha(from) ? only(from - 1) : only(from, 255)] : colours;
}

/** Changes between grey and RGB, and adds opaque alpha or discards alpha. To keep the look, flatten first. */
export function withChannels(raster: Raster, channels: Channels): Raster {
  if (raster.channels === channels) return raster;
  const { data: from, channels: step } = raster;
  if (hasEightBits(from)) return mixChannels(raster, channelWeights(step, channels));
  const type = sampleTypeOf(from);
  const result = createRaster(raster, channels, type);
  const to = result.data;
  const [green, blue] = isGrey(step) ? [0, 0] : [1, 2];
  if (isGrey(channels)) {
    const half = type === 'float32' ? 0 : 0.5;
    for (let i = 0, o = 0; o < to.length; i += step, o += channels) {
      to[o] = luma(from[i], from[i + green], from[i + blue]) + half;
    }
  } else {
    for (let i = 0, o = 0; o < to.length; i += step, o += channels) {
      to[o] = from[i];
      to[o + 1] = from[i + green];
      to[o + 2] = from[i + blue];
    }
  }
  if (hasAlpha(channels)) {
    const [kept, opaque] = [hasAlpha(step), maxSample(from)];
    for (let i = step - 1, o = channels - 1; o < to.length; i += step, o += channels) {
      to[o] = kept ? from[i] : opaque;
    }
  }
  return result;
}

/** Rescales so that white stays white (8 to 16 bits is times 257). Integers are rounded and clipped. */
export function withSampleType(raster: Raster, type: SampleType): Raster {
  const from = raster.data;
  if (sampleTypeOf(from) === type) return raster;
  const result = createRaster(raster, raster.channels, type);
  const to = result.data;
  const { max } = SAMPLE_TYPES[type];
  const gain = max / maxSample(from);
  if (type === 'float32') {
    for (let i = 0; i < to.length; i++) to[i] = from[i] * gain;
  } else {
    for (let i = 0; i < to.length; i++) to[i] = Math.min(max, Math.max(0, from[i] * gain + 0.5));
  }
  return result;
}

/** A colour as a one-pixel raster of the given kind. */
export function pixelOf(colour: Colour, channels: Channels, type: SampleType): Raster {
  const data = colour.every(Number.isInteger)
    ? Uint8Array.from(colour)
    : Uint16Array.from(colour, (level) => level * 257 + 0.5);
  return withSampleType(withChannels({ width: 1, height: 1, channels: 4, data }, channels), type);
}

export function atEightBits(colour: Colour): Colour {
  const [red, green, blue, alpha] = colour.map(Math.round);
  return [red, green, blue, alpha];
}

export const isNeutral = ([red, green, blue]: Colour): boolean => red === green && green === blue;

/** The fewest channels that hold both a picture and a colour that is put beside it. */
export const channelsWith = (channels: Channels, colour: Colour): Channels =>
  channelsFor(isGrey(channels) && isNeutral(colour), hasAlpha(channels) || colour[3] < 255);

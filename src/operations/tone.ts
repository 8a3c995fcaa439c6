import {
  type Channels,
  channelsFor,
  createRaster,
  hasAlpha,
  isGrey,
  maxSample,
  type Raster,
  sampleTypeOf,
} from '../base/raster.ts';
import type { ChannelName } from './channels.ts';
import { withChannels } from './convert.ts';
import { hasEightBits, lookUpLevels } from './eight-bits/loops.ts';
import type { Operation } from './operation.ts';

/** Adjustments, which apply in this order: FreeImage's, and then the curve. */
export interface Tone {
  readonly contrast?: number;
  readonly brightness?: number;
  readonly gamma?: number;
  readonly invert?: boolean;
  /** The output for each of the 256 input levels. Deeper samples are interpolated. */
  readonly curve?: readonly number[];
  /** Default: all the colour channels. */
  readonly curveChannel?: ChannelName | 'rgb';
}

/** From a level to a level, both from 0 to 255 with fractions. */
type Transfer = (level: number) => number;

const clip = (level: number): number => Math.min(255, Math.max(0, level));

function colourTransfers({ contrast, brightness, gamma = 1, invert }: Tone): Transfer[] {
  const transfers: Transfer[] = [];
  if (contrast) transfers.push((level) => 128 + ((level - 128) * (100 + contrast)) / 100);
  if (brightness) transfers.push((level) => (level * (100 + brightness)) / 100);
  if (gamma !== 1) transfers.push((level) => 255 * (level / 255) ** (1 / gamma));
  if (invert) transfers.push((level) => 255 - level);
  return transfers;
}

const follow =
  (curve: readonly number[]): Transfer =>
  (level) => {
    const below = Math.min(254, Math.floor(level));
    return curve[below] + (curve[below + 1] - curve[below]) * (level - below);
  };

/** A curve for one colour turns grey into RGB, and a curve for alpha adds it. */
function tonedChannels(channels: Channels, { curve, curveChannel = 'rgb' }: Tone): Channels {
  if (!curve || curveChannel === 'rgb') return channels;
  return curveChannel === 'a' ? channelsFor(isGrey(channels), true) : channelsFor(false, hasAlpha(channels));
}

/** All the adjustments in one pass through one table a channel, rounded once. Only a curve touches alpha. */
export function adjustTone(raster: Raster, tone: Tone): Raster {
  const { curve, curveChannel = 'rgb' } = tone;
  const shared = colourTransfers(tone);
  if (!changesTone(tone)) return raster;
  const source = withChannels(raster, tonedChannels(raster.channels, tone));
  const { data: from, channels } = source;
  const white = maxSample(from);
  const maps = [...(isGrey(channels) ? 'ga' : 'rgba').slice(0, channels)].map((name) => {
    const curved = curve && curveChannel.includes(name) ? [follow(curve)] : [];
    return sampleMap(name === 'a' ? curved : [...shared, ...curved], white);
  });
  if (hasEightBits(from))
    return lookUpLevels(
      source,
      new Uint8Array(256 * channels).map((_, i) => Math.round(maps[i >> 8](i & 255))),
    );
  const result = createRaster(source, channels, sampleTypeOf(from));
  for (const [channel, map] of maps.entries()) mapChannel(source, result, channel, map);
  return result;
}

const sampleMap =
  (transfers: readonly Transfer[], white: number) =>
  (sample: number): number => {
    let level = clip((sample * 255) / white);
    for (let k = 0; k < transfers.length; k++) level = clip(transfers[k](level));
    return (level * white) / 255;
  };

function mapChannel(
  { data: from, channels }: Raster,
  { data: to }: Raster,
  channel: number,
  map: (sample: number) => number,
): void {
  const white = maxSample(from);
  const isFloat = from instanceof Float32Array;
  // A table pays only where it has fewer entries than the picture has pixels.
  if (isFloat || from.length <= white * channels) {
    const half = isFloat ? 0 : 0.5;
    for (let i = channel; i < from.length; i += channels) to[i] = map(from[i]) + half;
    return;
  }
  const table = new Uint16Array(white + 1).map((_, sample) => Math.round(map(sample)));
  for (let i = channel; i < from.length; i += channels) to[i] = table[from[i]];
}

export const changesTone = (tone: Tone): boolean =>
  tone.curve !== undefined || colourTransfers(tone).length > 0;

export const toning: Operation<Tone> = ({ channels }, tone) =>
  changesTone(tone)
    ? {
        access: 'row',
        changes: { channels: tonedChannels(channels, tone) },
        run: (frame) => adjustTone(frame, tone),
      }
    : undefined;

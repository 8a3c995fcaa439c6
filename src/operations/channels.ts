import {
  channelsFor,
  createRaster,
  hasAlpha,
  isGrey,
  maxSample,
  type Raster,
  sampleTypeOf,
} from '../base/raster.ts';
import { withChannels, withSampleType } from './convert.ts';
import type { Operation } from './operation.ts';

export const CHANNEL_NAMES = ['r', 'g', 'b', 'a'] as const;
export type ChannelName = (typeof CHANNEL_NAMES)[number];

/** Where a channel stands in a pixel. A grey sample stands for each colour. */
function placeOf(name: ChannelName, { channels }: Raster): number {
  if (name === 'a') return channels - 1;
  return isGrey(channels) ? 0 : CHANNEL_NAMES.indexOf(name);
}

/** One channel as a grey picture. The alpha of a picture that has none is white. */
export function extractChannel(raster: Raster, name: ChannelName): Raster {
  const { data: from, channels } = raster;
  const result = createRaster(raster, 1, sampleTypeOf(from));
  const to = result.data;
  if (name === 'a' && !hasAlpha(channels)) to.fill(maxSample(from));
  else for (let i = placeOf(name, raster), o = 0; o < to.length; i += channels, o++) to[o] = from[i];
  return result;
}

/**
 * Replaces a channel with the grey of `plane`, a picture of the same size. Colour or alpha is added to the raster if
 * needed.
 */
export function replaceChannel(raster: Raster, name: ChannelName, plane: Raster): Raster {
  const isAlpha = name === 'a';
  const channels = channelsFor(isAlpha && isGrey(raster.channels), isAlpha || hasAlpha(raster.channels));
  const result =
    channels === raster.channels ? { ...raster, data: raster.data.slice() } : withChannels(raster, channels);
  const to = result.data;
  const from = withSampleType(withChannels(plane, 1), sampleTypeOf(to)).data;
  for (let i = 0, o = placeOf(name, result); i < from.length; i++, o += channels) to[o] = from[i];
  return result;
}

/** Makes the picture grey, from one of its channels or from all its colours. */
export const greying: Operation<{ channel?: ChannelName; grey?: boolean }> = (
  { channels },
  { channel, grey },
) => {
  if (channel)
    return { access: 'row', changes: { channels: 1 }, run: (frame) => extractChannel(frame, channel) };
  if (!grey) return undefined;
  const greys = channelsFor(true, hasAlpha(channels));
  return { access: 'row', changes: { channels: greys }, run: (frame) => withChannels(frame, greys) };
};

import { channelsFor, hasAlpha } from '../../base/raster.ts';
import { extractChannel } from '../../operations/channels.ts';
import { withChannels } from '../../operations/convert.ts';
import { saturate } from '../../operations/saturate.ts';
import { adjustTone, changesTone } from '../../operations/tone.ts';
import type { Stage } from '../stage.ts';

export const toneStage: Stage = ({ options }) =>
  changesTone(options) ? (frame) => adjustTone(frame, options) : undefined;

export const saturationStage: Stage = ({ options: { saturation } }) =>
  saturation ? (frame) => saturate(frame, saturation) : undefined;

export const greyStage: Stage = ({ options: { channel, grey } }) => {
  if (channel) return (frame) => extractChannel(frame, channel);
  return grey ? (frame) => withChannels(frame, channelsFor(true, hasAlpha(frame.channels))) : undefined;
};

import { type Channels, channelsFor, hasAlpha, isGrey, type SampleType } from '../../base/raster.ts';
import { sameSize } from '../../metadata/mapping.ts';
import { channelsWith, isNeutral } from '../../operations/convert.ts';
import { paintedChannels } from '../../operations/paint.ts';
import { tonedChannels } from '../../operations/tone.ts';
import type { Options } from '../../options/options.ts';
import { channelsOfPalette } from '../../packing/pixel-formats.ts';
import { isWhole } from '../../resample/sphere/camera.ts';
import { colourLimit, dropsAlpha } from './colours.ts';
import type { GeometryPlan } from './geometry.ts';
import type { SourceFacts } from './source.ts';

/** What the picture will hold when it reaches the writer, foreseen from the header and the options. */
export interface Content {
  readonly channels: Channels;
  readonly type: SampleType;
  /** Whether `background` is painted into it. */
  readonly painted: boolean;
}

/** Follows the stages up to flattening, as each changes the channels. */
function channelsAfterStages(
  options: Options,
  { header, overlay }: SourceFacts,
  placing: GeometryPlan,
): Channels {
  const { background, watermark } = options;
  const overlaid = (under: Channels) =>
    overlay ? channelsFor(isGrey(under) && isGrey(overlay.channels), hasAlpha(under)) : under;
  const filled = isFilled(options, placing) ? channelsWith(header.channels, background) : header.channels;
  const toned = tonedChannels(watermark ? filled : overlaid(filled), options);
  const shown = options.channel ? 1 : channelsFor(options.grey || isGrey(toned), hasAlpha(toned));
  const padded = placing.geometry.padding ? channelsWith(shown, background) : shown;
  return paintedChannels(watermark ? overlaid(padded) : padded, options.paint);
}

/** Whether `background` shows before the last padding. */
const isFilled = (
  { corners }: Options,
  { geometry: { canvas, resized, angle }, projection }: GeometryPlan,
): boolean =>
  (!!projection && !isWhole(projection.placement)) ||
  !sameSize(canvas, resized) ||
  (angle !== 0 && corners !== 'mirror');

export function planContent(options: Options, source: SourceFacts, placing: GeometryPlan): Content {
  const { threshold, palette, eightBits } = options;
  const toned = {
    channels: channelsAfterStages(options, source, placing),
    type: eightBits ? 'uint8' : source.header.sampleType,
    painted: isFilled(options, placing) || placing.geometry.padding !== undefined,
  };
  const content = dropsAlpha(options) ? flattened(toned, options) : toned;
  if (threshold !== undefined) return { ...content, channels: 1, type: 'uint8' };
  if (!colourLimit(options)) return content;
  return { ...content, channels: palette ? channelsOfPalette(palette) : content.channels, type: 'uint8' };
}

/** The same picture, laid over `background`. */
export function flattened(content: Content, { background }: Options): Content {
  if (!hasAlpha(content.channels)) return content;
  const grey = isGrey(content.channels) && isNeutral(background);
  return { ...content, channels: channelsFor(grey, false), painted: true };
}

import { type Channels, channelsFor, hasAlpha, isGrey, type SampleType } from '../../base/raster.ts';
import type { Geometry } from '../../metadata/geometry.ts';
import { isPadded } from '../../metadata/mapping.ts';
import { channelsWith, isNeutral } from '../../operations/convert.ts';
import { tonedChannels } from '../../operations/tone.ts';
import type { Options } from '../../options/options.ts';
import { channelsOfPalette } from '../../packing/pixel-formats.ts';
import { colourLimit, dropsAlpha } from './colours.ts';
import type { SourceFacts } from './source.ts';

/** What the picture will hold when it reaches the writer, foreseen from the header and the options. */
export interface Content {
  readonly channels: Channels;
  readonly type: SampleType;
  /** Whether `background` is painted into it. */
  readonly painted: boolean;
}

/** Follows the stages up to the tone stage, as each changes the channels. */
function channelsAfterTone(options: Options, { header, overlay }: SourceFacts, painted: boolean): Channels {
  const filled = painted ? channelsWith(header.channels, options.background) : header.channels;
  const overlaid = overlay
    ? channelsFor(isGrey(filled) && isGrey(overlay.channels), hasAlpha(filled))
    : filled;
  const toned = tonedChannels(overlaid, options);
  if (options.channel) return 1;
  return options.grey ? channelsFor(true, hasAlpha(toned)) : toned;
}

export function planContent(options: Options, source: SourceFacts, geometry: Geometry): Content {
  const { corners, threshold, palette } = options;
  const painted = isPadded(geometry) || (geometry.angle !== 0 && corners !== 'mirror');
  const toned = {
    channels: channelsAfterTone(options, source, painted),
    type: source.header.sampleType,
    painted,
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

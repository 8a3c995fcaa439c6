import { type Channels, channelsFor, hasAlpha, isGrey, type SampleType } from '../../base/raster.ts';
import type { Header } from '../../codecs/codec.ts';
import type { Geometry } from '../../metadata/geometry.ts';
import { channelsWith, isNeutral } from '../../operations/convert.ts';
import type { Options } from '../../options/options.ts';

/** What the picture will hold when it reaches the writer, foreseen from the header and the options. */
export interface Content {
  readonly channels: Channels;
  readonly type: SampleType;
  /** Whether `background` is painted into it. */
  readonly painted: boolean;
}

export const isPadded = ({ canvas, resized }: Pick<Geometry, 'canvas' | 'resized'>): boolean =>
  canvas.width > resized.width || canvas.height > resized.height;

export function foreseeContent(options: Options, header: Header, geometry: Geometry): Content {
  const painted = isPadded(geometry);
  const channels = painted ? channelsWith(header.channels, options.background) : header.channels;
  return { channels, type: header.sampleType, painted };
}

/** The same picture, laid over `background`. */
export function flattened(content: Content, { background }: Options): Content {
  if (!hasAlpha(content.channels)) return content;
  const grey = isGrey(content.channels) && isNeutral(background);
  return { ...content, channels: channelsFor(grey, false), painted: true };
}

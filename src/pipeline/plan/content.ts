import { channelsFor, hasAlpha, isGrey } from '../../base/raster.ts';
import { isWideSpace } from '../../colour/spaces.ts';
import { isNeutral } from '../../operations/convert.ts';
import type { Shape } from '../../operations/operation.ts';
import { dependsOnProfile } from '../../operations/operation.ts';
import type { Options } from '../../options/options.ts';
import { channelsOfPalette } from '../../packing/pixel-formats.ts';
import { colourLimit, dropsAlpha } from './colours.ts';

/** What the picture will hold when it reaches the writer. The format and the layout are chosen for it. */
export type Content = Pick<Shape, 'channels' | 'type' | 'hasSrgbColours'>;

/** The same picture, laid over `background`. */
export function flattened(content: Content, { background }: Options): Content {
  if (!hasAlpha(content.channels)) return content;
  return {
    channels: channelsFor(isGrey(content.channels) && isNeutral(background), false),
    type: content.type,
    hasSrgbColours: content.hasSrgbColours || dependsOnProfile(background),
  };
}

/** Applies the options that reduce colours, whatever the format, to the shape that the edits leave. */
export function contentOf(edited: Shape, options: Options): Content {
  const { threshold, palette, paint, eightBits } = options;
  const whole: Content = {
    // Only an RGB file can be marked with an RGB profile.
    channels:
      isWideSpace(options.colorspace) && !options.bits
        ? channelsFor(false, hasAlpha(edited.channels))
        : edited.channels,
    type: eightBits ? 'uint8' : edited.type,
    hasSrgbColours: edited.hasSrgbColours || palette !== undefined || paint !== undefined,
  };
  const content = dropsAlpha(options) ? flattened(whole, options) : whole;
  if (threshold !== undefined) return { ...content, channels: 1, type: 'uint8' };
  if (!colourLimit(options)) return content;
  return { ...content, channels: palette ? channelsOfPalette(palette) : content.channels, type: 'uint8' };
}

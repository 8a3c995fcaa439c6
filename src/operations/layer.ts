import type { Channels, Colour, Raster } from '../base/raster.ts';
import { channelsFor, createRaster, hasAlpha, isGrey } from '../base/raster.ts';
import type { Anchor } from '../geometry/alignment.ts';
import { blendOver } from './blend.ts';
import { isNeutral, withChannels, withSampleType } from './convert.ts';
import type { Scene, Shape, Step } from './operation.ts';

/** A picture to lay over the frames, with the place of its top left corner. What falls outside them is cut off. */
export interface Layer extends Anchor {
  readonly top: Raster;
}

/** A colour layer turns a grey picture into RGB. */
const overlaidChannels = (base: Channels, top: Channels): Channels =>
  channelsFor(isGrey(base) && isGrey(top), hasAlpha(base));

export function overlay(base: Raster, top: Raster, { x, y, opacity }: Anchor & { opacity: number }): Raster {
  const channels = overlaidChannels(base.channels, top.channels);
  const result =
    channels === base.channels ? { ...base, data: base.data.slice() } : withChannels(base, channels);
  const layer = withChannels(top, channelsFor(isGrey(channels), true));
  const left = Math.max(0, x);
  const count = Math.min(base.width, x + top.width) - left;
  const runOf = ({ data, width, channels }: Raster, column: number, row: number) =>
    data.subarray((row * width + column) * channels, (row * width + column + count) * channels);
  for (let row = Math.max(0, y); count > 0 && row < Math.min(base.height, y + top.height); row++)
    blendOver({ data: runOf(result, left, row), channels }, runOf(layer, left - x, row - y), opacity);
  return result;
}

/** The shape of a layer, in one colour. */
function silhouetteOf(top: Raster, colour: Colour): Raster {
  const channels = isNeutral(colour) ? 2 : 4;
  const from = withSampleType(top, 'uint8');
  const result = createRaster(top, channels, 'uint8');
  for (let i = 0, at = from.channels - 1; i < result.data.length; i += channels, at += from.channels) {
    for (let c = 0; c < channels - 1; c++) result.data[i + c] = colour[c];
    result.data[i + channels - 1] = hasAlpha(from.channels) ? from.data[at] : 255;
  }
  return result;
}

/** The step that lays a layer in sRGB over each frame. All frames of an animation share one drawing of it. */
export function layerStep(
  input: Shape,
  { silhouette, fromSrgb }: Scene,
  { channels, opacity = 1, draw }: { channels: Channels; opacity?: number; draw(): Promise<Layer> },
): Step {
  let layer: Layer | undefined;
  const painted = ({ top, ...place }: Layer): Layer => ({
    ...place,
    top: silhouette ? silhouetteOf(top, silhouette) : (fromSrgb?.(top) ?? top),
  });
  return {
    access: 'frame',
    changes: { channels: overlaidChannels(input.channels, channels), hasSrgbColours: true },
    movesPixels: true,
    async run(frame) {
      layer ??= painted(await draw());
      return overlay(frame, layer.top, { ...layer, opacity });
    },
  };
}

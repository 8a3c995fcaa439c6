import {
  type Colour,
  channelsFor,
  createRaster,
  hasAlpha,
  isGrey,
  maxSample,
  type Raster,
  sampleTypeOf,
} from '../base/raster.ts';
import { isNeutral, pixelOf, withChannels } from './convert.ts';

/** A background that is itself see-through lies on white. */
function opaqueColour([red, green, blue, alpha]: Colour): Colour {
  const over = (level: number) => (alpha === 255 ? level : Math.round(255 + ((level - 255) * alpha) / 255));
  return [over(red), over(green), over(blue), 255];
}

/** Lays the picture over a colour, which leaves no alpha. */
export function flatten(raster: Raster, background: Colour): Raster {
  if (!hasAlpha(raster.channels)) return raster;
  const grey = isGrey(raster.channels) && isNeutral(background);
  const { data: from } = withChannels(raster, channelsFor(grey, true));
  const type = sampleTypeOf(from);
  const result = createRaster(raster, channelsFor(grey, false), type);
  const { data: to, channels } = result;
  const under = pixelOf(opaqueColour(background), channels, type).data;
  const [opaque, half] = [maxSample(from), type === 'float32' ? 0 : 0.5];
  for (let i = 0, o = 0; o < to.length; i += channels + 1) {
    const cover = from[i + channels] / opaque;
    for (let c = 0; c < channels; c++) to[o++] = under[c] + (from[i + c] - under[c]) * cover + half;
  }
  return result;
}

import { type Colour, channelsFor, hasAlpha, isGrey, type Raster, sampleTypeOf } from '../base/raster.ts';
import { blendOver } from './blend.ts';
import { repeated } from './canvas.ts';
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
  const under = pixelOf(opaqueColour(background), channelsFor(grey, false), sampleTypeOf(raster.data));
  const result = repeated(under, raster);
  blendOver(result, withChannels(raster, channelsFor(grey, true)).data);
  return result;
}

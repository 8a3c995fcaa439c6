import { type Colour, type Raster, type Size, sampleTypeOf } from '../base/raster.ts';
import { repeated } from './canvas.ts';
import { channelsWith, pixelOf, withChannels } from './convert.ts';

/** Puts the picture on a larger canvas of one colour, with its top left corner at `x`, `y`. */
export function pad(raster: Raster, canvas: Size & { x: number; y: number }, background: Colour): Raster {
  const channels = channelsWith(raster.channels, background);
  const { data, width, height } = withChannels(raster, channels);
  const result = repeated(pixelOf(background, channels, sampleTypeOf(data)), canvas);
  const row = width * channels;
  for (let y = 0; y < height; y++) {
    result.data.set(
      data.subarray(y * row, (y + 1) * row),
      ((canvas.y + y) * canvas.width + canvas.x) * channels,
    );
  }
  return result;
}

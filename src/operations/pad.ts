import type { Region } from '../base/raster.ts';
import { type Colour, type Raster, sameSize, sampleTypeOf } from '../base/raster.ts';
import { repeated } from './canvas.ts';
import { channelsWith, pixelOf, withChannels } from './convert.ts';
import type { Operation, Shape, Step } from './operation.ts';
import { filledWith } from './operation.ts';

/** Puts the picture on a larger canvas of one colour, with its top left corner at `x`, `y`. */
export function pad(raster: Raster, canvas: Region, background: Colour): Raster {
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

const padStep = (input: Shape, canvas: Region, background: Colour): Step => ({
  access: 'frame',
  changes: { width: canvas.width, height: canvas.height, ...filledWith(input, background) },
  movesPixels: true,
  run: (frame) => pad(frame, canvas, background),
});

/** Sets the picture on the canvas of `fit=contain`. */
export const containing: Operation<{ background: Colour }> = (input, { background }, { geometry }) =>
  sameSize(geometry.canvas, geometry.resized) ? undefined : padStep(input, geometry.canvas, background);

export const padding: Operation<{ background: Colour }> = (input, { background }, { geometry }) =>
  geometry.padding &&
  padStep(input, { x: geometry.padding.left, y: geometry.padding.top, ...geometry.output }, background);

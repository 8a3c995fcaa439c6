import {
  channelsFor,
  createRaster,
  isGrey,
  type Raster,
  type Size,
  sampleTypeOf,
} from '../../base/raster.ts';
import { withChannels } from '../../operations/convert.ts';
import { overlay } from '../../operations/overlay.ts';
import { modulo } from '../../resample/edges.ts';
import { resample } from '../../resample/resample.ts';
import { offsetIn, place, roundToEven } from '../plan/requested-framing.ts';
import type { Stage } from '../stage.ts';

function fitted(mark: Raster, output: Size, scale?: number): Raster {
  if (!scale) return mark;
  const factor = Math.min(
    ...(['width', 'height'] as const).map(
      (side) => Math.max(1, roundToEven(output[side] * scale)) / mark[side],
    ),
  );
  const [width, height] = [mark.width, mark.height].map((side) => Math.max(1, Math.round(side * factor)));
  return resample(mark, { width, height });
}

/** Copies of the mark with clear gaps between them, one of them in the middle. */
function tiled(mark: Raster, output: Size, gap: Size): Raster {
  const { data, channels, width, height } = withChannels(mark, channelsFor(isGrey(mark.channels), true));
  const result = createRaster(output, channels, sampleTypeOf(data));
  const [across, down] = (['width', 'height'] as const).map((side) => {
    const period = mark[side] + gap[side];
    const start = Math.floor((period - output[side]) / 2) - Math.floor(gap[side] / 2);
    return Array.from({ length: output[side] }, (_, i) => modulo(start + i, period));
  });
  for (const [y, row] of down.entries()) {
    for (let x = 0; x < output.width && row < height; x++) {
      for (let c = 0; c < channels && across[x] < width; c++)
        result.data[(y * output.width + x) * channels + c] = data[(row * width + across[x]) * channels + c];
    }
  }
  return result;
}

export const watermarkStage: Stage = ({
  options: { watermark },
  plan: { geometry, dpr },
  overlay: source,
}) => {
  if (!watermark || !source) return undefined;
  const [{ output }, { opacity, side, offset, scale }] = [geometry, watermark];
  const mark = fitted(source, output, scale);
  const gap = {
    width: Math.max(0, offsetIn(offset.x, output.width, dpr)),
    height: Math.max(0, offsetIn(offset.y, output.height, dpr)),
  };
  const top = side ? mark : tiled(mark, output, gap);
  const { x, y } = side ? place(output, mark, { side, offset }, dpr, true) : { x: 0, y: 0 };
  return (frame) => overlay(frame, top, { x, y, opacity });
};

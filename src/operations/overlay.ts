import type { Channels, Raster, Size } from '../base/raster.ts';
import { channelsFor, createRaster, hasAlpha, isGrey, sampleTypeOf } from '../base/raster.ts';
import type { Alignment, Anchor } from '../geometry/alignment.ts';
import { align, insetPixels, roundToEven } from '../geometry/alignment.ts';
import { modulo } from '../resample/edges.ts';
import { resample } from '../resample/resample.ts';
import { blendOver } from './blend.ts';
import { withChannels } from './convert.ts';
import type { Operation } from './operation.ts';
import { frameBytes } from './operation.ts';

export interface OverlayOptions {
  /** Where the overlay lies, or the gap between its copies if it is repeated. A gap is read as an inset is. */
  readonly overlayAt: Alignment | { readonly gap: Anchor };
  /** From 0 to 1. It multiplies the overlay's own alpha. */
  readonly overlayOpacity: number;
  /** The overlay is fitted into this fraction of the picture. By default it keeps its own size. */
  readonly overlayScale?: number;
  /** Lays the overlay on the padded picture, after the changes of tone. By default it goes before both. */
  readonly overlayOnTop?: boolean;
}

/** An overlay with the place of its top left corner. What falls outside the picture is cut off. */
interface Layer {
  readonly top: Raster;
  readonly x: number;
  readonly y: number;
}

/** A colour overlay turns a grey picture into RGB. */
const overlaidChannels = (base: Channels, top: Channels): Channels =>
  channelsFor(isGrey(base) && isGrey(top), hasAlpha(base));

export function overlay(
  base: Raster,
  top: Raster,
  { x, y, opacity }: { x: number; y: number; opacity: number },
): Raster {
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

function fitted(top: Raster, picture: Size, scale: number): Raster {
  const factorFor = (side: keyof Size) => Math.max(1, roundToEven(picture[side] * scale)) / top[side];
  const factor = Math.min(factorFor('width'), factorFor('height'));
  const [width, height] = [top.width, top.height].map((side) => Math.max(1, Math.round(side * factor)));
  return resample(top, { width, height });
}

/** Fills a picture's size with copies of the overlay and clear gaps between them. One copy lies in the middle. */
function tiled(top: Raster, picture: Size, gap: Size): Raster {
  const { data, channels, width, height } = withChannels(top, channelsFor(isGrey(top.channels), true));
  const result = createRaster(picture, channels, sampleTypeOf(data));
  const [columns, rows] = (['width', 'height'] as const).map((side) => {
    const period = top[side] + gap[side];
    const start = Math.floor((period - picture[side]) / 2) - Math.floor(gap[side] / 2);
    return Array.from({ length: picture[side] }, (_, i) => modulo(start + i, period));
  });
  for (const [y, row] of rows.entries()) {
    for (let x = 0; x < picture.width && row < height; x++) {
      for (let c = 0; c < channels && columns[x] < width; c++)
        result.data[(y * picture.width + x) * channels + c] = data[(row * width + columns[x]) * channels + c];
    }
  }
  return result;
}

function layOut(
  source: Raster,
  picture: Size,
  { overlayAt, overlayScale }: OverlayOptions,
  dpr: number,
): Layer {
  const top = overlayScale ? fitted(source, picture, overlayScale) : source;
  if (!('gap' in overlayAt)) return { top, ...align(picture, top, overlayAt, dpr, true) };
  const gap = {
    width: Math.max(0, insetPixels(overlayAt.gap.x, picture.width, dpr)),
    height: Math.max(0, insetPixels(overlayAt.gap.y, picture.height, dpr)),
  };
  return { top: tiled(top, picture, gap), x: 0, y: 0 };
}

/** The list of operations has two places for the overlay, and `overlayOnTop` chooses between them. */
export const overlaying =
  ({ onTop }: { onTop: boolean }): Operation<OverlayOptions> =>
  (input, options, scene) => {
    const { overlayOpacity: opacity, overlayScale, overlayOnTop = false } = options;
    if (!scene.overlay || overlayOnTop !== onTop) return undefined;
    // All frames of an animation share one layer.
    let layer: Layer | undefined;
    return {
      access: 'frame',
      changes: { channels: overlaidChannels(input.channels, scene.overlay.channels), hasSrgbColours: true },
      bytes: overlayScale === undefined ? 0 : 2 * frameBytes(input) * Math.max(1, overlayScale) ** 2,
      movesPixels: true,
      run(frame, context) {
        layer ??= layOut(context.overlay as Raster, frame, options, scene.dpr);
        return overlay(frame, layer.top, { ...layer, opacity });
      },
    };
  };

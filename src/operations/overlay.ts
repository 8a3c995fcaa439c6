import type { Raster, Region, Size } from '../base/raster.ts';
import { channelsFor, createRaster, isGrey, sameSize, sampleTypeOf } from '../base/raster.ts';
import type { Alignment, Anchor } from '../geometry/alignment.ts';
import { align, alignWithMargin, insetPixels, roundToEven } from '../geometry/alignment.ts';
import type { Length } from '../geometry/length.ts';
import { pixelsOf } from '../geometry/length.ts';
import { withChannels } from './convert.ts';
import { layerStep } from './layer.ts';
import type { Operation } from './operation.ts';
import { frameBytes } from './operation.ts';

export interface OverlayOptions {
  /** Where the overlay lies, or that it is repeated. A dialect's gap between the copies is read as an inset is. */
  readonly overlayAt: Alignment | 'tile' | { readonly gap: Anchor };
  /** From 0 to 1. It multiplies the overlay's own alpha. */
  readonly overlayOpacity: number;
  /** By default the overlay keeps its own size. */
  readonly overlayWidth?: Length;
  readonly overlayMargin?: Length;
  /** Fits the overlay into this fraction of the picture, in place of `overlayWidth`. */
  readonly overlayScale?: number;
  /** Lays the overlay on the padded picture, after the changes of tone. By default it goes before both. */
  readonly overlayOnTop?: boolean;
}

/** Along one axis, a copy starts at `first` and at every `period` before and after it. Both may have fractions. */
type Repeats = Record<keyof Size, { readonly first: number; readonly period: number }>;

function factorFor(own: Size, picture: Size, { overlayScale, overlayWidth }: OverlayOptions, dpr: number) {
  if (!overlayScale) return overlayWidth ? pixelsOf(overlayWidth, picture, dpr) / own.width : 1;
  const along = (side: keyof Size) => Math.max(1, roundToEven(picture[side] * overlayScale)) / own[side];
  return Math.min(along('width'), along('height'));
}

/** One copy lies in the middle. The period is not rounded, so the pattern is the same at every size of the picture. */
function evenRepeats(picture: Size, exact: Size, gap: number): Repeats {
  const along = (side: keyof Size) => ({
    first: (picture[side] - exact[side]) / 2,
    period: Math.max(1, exact[side] + gap),
  });
  return { width: along('width'), height: along('height') };
}

/** The same in whole pixels, rounded as imgproxy rounds. */
function wholeRepeats(picture: Size, size: Size, inset: Anchor, dpr: number): Repeats {
  function along(side: keyof Size, axis: keyof Anchor) {
    const gap = Math.max(0, insetPixels(inset[axis], picture[side], dpr));
    const period = size[side] + gap;
    return { first: Math.floor(gap / 2) - Math.floor((period - picture[side]) / 2), period };
  }
  return { width: along('width', 'x'), height: along('height', 'y') };
}

/** Fills a picture's size with copies of the overlay and clear gaps between them. */
function tiled(top: Raster, picture: Size, repeats: Repeats): Raster {
  const { data, channels, width, height } = withChannels(top, channelsFor(isGrey(top.channels), true));
  const result = createRaster(picture, channels, sampleTypeOf(data));
  const [columns, rows] = (['width', 'height'] as const).map((side) => {
    const { first, period } = repeats[side];
    // A copy is stretched to the period where they touch, lest rounding leave a line between two.
    const touches = Math.round(period) <= top[side];
    return Array.from({ length: picture[side] }, (_, i) => {
      const start = first + Math.floor((i + 0.5 - first) / period) * period;
      const offset = Math.max(0, i - Math.ceil(start - 0.5));
      return touches ? Math.min(offset, top[side] - 1) : offset;
    });
  });
  for (const [y, row] of rows.entries()) {
    for (let x = 0; x < picture.width && row < height; x++) {
      for (let c = 0; c < channels && columns[x] < width; c++)
        result.data[(y * picture.width + x) * channels + c] = data[(row * width + columns[x]) * channels + c];
    }
  }
  return result;
}

/** Where the overlay lies and how large it is. One that is repeated is given at the picture's corner. */
function layOut(
  own: Size,
  picture: Size,
  options: OverlayOptions,
  dpr: number,
): Region & { repeats?: Repeats } {
  const { overlayAt: at, overlayMargin = 0 } = options;
  const factor = factorFor(own, picture, options, dpr);
  const exact = { width: own.width * factor, height: own.height * factor };
  const size = { width: Math.max(1, Math.round(exact.width)), height: Math.max(1, Math.round(exact.height)) };
  const margin = pixelsOf(overlayMargin, picture, dpr);
  if (at === 'tile') return { ...size, x: 0, y: 0, repeats: evenRepeats(picture, exact, margin) };
  if ('gap' in at) return { ...size, x: 0, y: 0, repeats: wholeRepeats(picture, size, at.gap, dpr) };
  if ('anchor' in at) return alignWithMargin(picture, size, at.anchor, margin);
  // The default of 0,0 is the top left corner, and so it takes a margin.
  if ('corner' in at && !at.corner.x && !at.corner.y)
    return alignWithMargin(picture, size, at.corner, margin);
  return align(picture, size, at, dpr, true);
}

function warningsAbout(place: Region, picture: Size, { overlayAt: at, overlayMargin }: OverlayOptions) {
  const { x, y, width, height } = place;
  const warnings: string[] = [];
  const sizes = `The overlay of ${width} by ${height} pixels does not fit in the picture of ${picture.width} by ${picture.height}`;
  if (width > picture.width || height > picture.height)
    warnings.push(`${sizes}, and is cut off: give a smaller overlayWidth, such as overlayWidth=20%.`);
  else if (x < 0 || y < 0 || x + width > picture.width || y + height > picture.height)
    warnings.push(`${sizes} at ${x},${y}, and is cut off: change overlayAt, overlayMargin or overlayWidth.`);
  if (overlayMargin && at !== 'tile' && 'corner' in at && (at.corner.x || at.corner.y))
    warnings.push('overlayMargin does nothing where overlayAt is x,y: name a side or a corner instead.');
  return warnings;
}

/** An overlay is held as it is drawn, as it is converted, and with alpha. */
const OVERLAY_COPIES = 3;

/** The list of operations has two places for the overlay, and `overlayOnTop` chooses between them. */
export const overlaying =
  ({ onTop }: { onTop: boolean }): Operation<OverlayOptions> =>
  (input, options, scene) => {
    const { overlayOpacity: opacity, overlayOnTop = false } = options;
    const { overlay, dpr } = scene;
    if (!overlay || overlayOnTop !== onTop) return undefined;
    const place = layOut(overlay, input, options, dpr);
    const { x, y, width, height, repeats } = place;
    const draw = async () => {
      const top = await overlay.draw({ width, height });
      return { top: repeats ? tiled(top, input, repeats) : top, x, y };
    };
    const bytesFor = (size: Size) => frameBytes({ ...size, channels: 4, type: overlay.type });
    return {
      ...layerStep(input, scene, { channels: overlay.channels, opacity, draw }),
      bytes:
        (sameSize(place, overlay) ? 0 : OVERLAY_COPIES * bytesFor(place)) + (repeats ? bytesFor(input) : 0),
      warnings: warningsAbout(place, input, options),
    };
  };

import { invalidParameter } from '../base/errors.ts';
import { NO_TURN } from '../base/orientation.ts';
import type { Region, Size } from '../base/raster.ts';
import type { Anchor } from './alignment.ts';
import { CENTRE } from './alignment.ts';
import type { Edges } from './axes.ts';
import type { FramingRule, Sizes } from './framing.ts';

// The framing rule of our own parameters. It rounds only the sides of the result.

export interface Crop extends Region {
  /** The fields that are percentages of the source's side. */
  readonly percentages?: readonly (keyof Region)[];
}

export interface FitOptions extends Partial<Size> {
  readonly crop?: Crop;
  /** `width` and `height`, where they were given as percentages. */
  readonly percentages?: Partial<Size>;
  readonly percent?: number;
  readonly thumbnail?: number;
  readonly ratio?: number;
  readonly fit: 'fill' | 'inside' | 'outside' | 'contain' | 'cover';
  readonly position: Anchor | 'attention' | 'face';
  readonly faceZoom?: number;
  readonly enlarge: boolean;
  readonly dpr: number;
  /** A box that is larger than the whole source shrinks until it is not, and keeps its shape. */
  readonly shrinksBox?: boolean;
}

/** Allows for binary fractions: 1.1% of 500 is a half, and must round up. */
const SLACK = 1e-9;

const side = (exact: number): number => Math.max(1, Math.round(exact + SLACK));

const scaled = ({ width, height }: Size, factor: number): Size => ({
  width: side(width * factor),
  height: side(height * factor),
});

/** Percentages are rounded to whole pixels, so that a crop with no resizing copies the pixels. */
function inPixels({ percentages, ...crop }: Crop, source: Size): Region {
  if (!percentages) return crop;
  function along(from: 'x' | 'y', length: keyof Size) {
    const pixels = (name: keyof Region) =>
      crop[name] * (percentages?.includes(name) ? source[length] / 100 : 1);
    const start = pixels(from);
    const first = Math.min(Math.round(start), start < source[length] ? source[length] - 1 : Infinity);
    return [first, Math.max(1, Math.round(start + pixels(length)) - first)];
  }
  const [x, width] = along('x', 'width');
  const [y, height] = along('y', 'height');
  return { x, y, width, height };
}

function cropOf(options: FitOptions, source: Size, edges: Edges): Region {
  if (!options.crop) return { x: 0, y: 0, width: source.width, height: source.height };
  const crop = inPixels(options.crop, source);
  const fits = (start: number, extent: number, length: number, wraps: boolean) =>
    wraps ? Math.abs(start) <= length && extent <= length : start >= 0 && start + extent <= length + SLACK;
  const { x, y, width, height } = crop;
  if (fits(x, width, source.width, edges.h === 'wrap') && fits(y, height, source.height, edges.v === 'wrap'))
    return crop;
  throw invalidParameter(
    `crop ${x},${y},${width},${height} must lie inside the image, which is ${source.width} by ${source.height} pixels.`,
  );
}

type Box = Partial<Size> & Pick<FitOptions, 'fit'>;

/** The box that `ratio` makes of the one side that is given, or else of the crop. `enlarge=false` shrinks both sides. */
function shapedBox(ratio: number, { width, height }: Box, options: FitOptions, crop: Size): Box {
  const { fit, thumbnail, percent = 100, enlarge } = options;
  const natural = (fit === 'contain' ? Math.max : Math.min)(crop.width, crop.height * ratio);
  const longest = thumbnail && width && width * Math.min(1, ratio);
  const asked = longest ?? width ?? (height ? height * ratio : (natural * percent) / 100);
  const across = enlarge || fit === 'contain' ? asked : Math.min(asked, natural);
  return { width: side(across), height: side(across / ratio), fit };
}

/** The sides asked for, and how to meet them when there are two. */
function boxOf(options: FitOptions, crop: Size, whole: Size): Box {
  const { thumbnail, dpr, fit, ratio, shrinksBox } = options;
  const dense = (pixels?: number) => (pixels === undefined ? undefined : side(pixels * dpr));
  const [width, height] = (['width', 'height'] as const).map((name) => {
    const percent = options.percentages?.[name];
    return dense(thumbnail ?? options[name] ?? (percent && (crop[name] * percent) / 100));
  });
  if (ratio) return shapedBox(ratio, { width, height, fit }, options, crop);
  if (!shrinksBox || !width || !height) return { width, height, fit: thumbnail ? 'inside' : fit };
  const excess = (fit === 'contain' ? Math.min : Math.max)(width / whole.width, height / whole.height);
  return { ...scaled({ width, height }, 1 / Math.max(1, excess)), fit };
}

function sizesFor(options: FitOptions, crop: Size, whole: Size): Omit<Sizes, 'dpr'> {
  const { enlarge, percent = 100, position } = options;
  const { width, height, fit } = boxOf(options, crop, whole);
  const limited = (factor: number) => (enlarge ? factor : Math.min(1, factor));
  if (width === undefined || height === undefined) {
    const factor = width ? width / crop.width : height ? height / crop.height : percent / 100;
    // Nothing overflows here, unless the crop closes in on a face.
    const cut =
      options.faceZoom && position === 'face' && fit === 'cover'
        ? { factor: limited(factor), around: 'focus' as const }
        : undefined;
    return { resized: scaled(crop, limited(factor)), cut };
  }
  const across = limited(width / crop.width);
  const down = limited(height / crop.height);
  if (fit === 'fill')
    return { resized: { width: side(crop.width * across), height: side(crop.height * down) } };
  const inside = scaled(crop, Math.min(across, down));
  if (fit === 'inside') return { resized: inside };
  if (fit === 'contain') {
    const anchor = typeof position === 'string' ? CENTRE : position;
    return { resized: inside, canvas: { width, height, at: { anchor } } };
  }
  const factor = Math.max(across, down);
  const outside = scaled(crop, factor);
  if (fit === 'outside') return { resized: outside };
  return {
    resized: { width: Math.min(width, outside.width), height: Math.min(height, outside.height) },
    cut: { factor, around: typeof position === 'string' ? 'focus' : position },
  };
}

/** `whole` is the source before any trimming, which is what `shrinksBox` measures against. */
export const fitRule = (options: FitOptions, edges: Edges, whole: Size): FramingRule => ({
  turn: NO_TURN,
  cropOf: (source) => ({ region: cropOf(options, source, edges) }),
  sizesFor: (crop) => ({ ...sizesFor(options, crop, whole), dpr: options.dpr }),
});

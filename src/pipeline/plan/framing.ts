import { invalidParameter } from '../../base/errors.ts';
import type { Region, Size } from '../../base/raster.ts';
import type { Framing } from '../../metadata/geometry.ts';
import type { Crop } from '../../options/groups/size.ts';
import type { Options } from '../../options/options.ts';
import type { Edges } from '../../options/panorama.ts';
import { CENTRE } from '../../options/position.ts';
import { planRequestedFraming } from './requested-framing.ts';

/** Allows for binary fractions: 1.1% of 500 is a half, and must round up. */
const SLACK = 1e-9;

const side = (exact: number): number => Math.max(1, Math.round(exact + SLACK));

const scaled = ({ width, height }: Size, factor: number): Size => ({
  width: side(width * factor),
  height: side(height * factor),
});

/** An edge that a percentage decides falls between pixels, so that a crop alone leaves them untouched. */
function inPixels({ percentages, ...crop }: Crop, source: Size): Region {
  if (!percentages) return crop;
  const [[x, width], [y, height]] = (
    [
      ['x', 'width'],
      ['y', 'height'],
    ] as const
  ).map(([from, length]) => {
    const [start, extent] = [from, length].map(
      (name) => crop[name] * (percentages.includes(name) ? source[length] / 100 : 1),
    );
    const first = Math.min(Math.round(start), start < source[length] ? source[length] - 1 : Infinity);
    return [first, Math.max(1, Math.round(start + extent) - first)];
  });
  return { x, y, width, height };
}

function cropOf(options: Options, source: Size, edges: Edges): Region {
  if (!options.crop) return { x: 0, y: 0, ...source };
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

type Box = Partial<Size> & Pick<Options, 'fit'>;

/** The box that `ratio` makes of the one side that is given, or else of the crop. It keeps its shape at any cost. */
function shapedBox(ratio: number, { width, height }: Box, options: Options, crop: Size): Box {
  const { fit, thumbnail, percent = 100, enlarge } = options;
  const natural = (fit === 'contain' ? Math.max : Math.min)(crop.width, crop.height * ratio);
  const longest = thumbnail && width && width * Math.min(1, ratio);
  const asked = longest ?? width ?? (height ? height * ratio : (natural * percent) / 100);
  const across = enlarge || fit === 'contain' ? asked : Math.min(asked, natural);
  return { width: side(across), height: side(across / ratio), fit };
}

/** The sides asked for, and how to meet them when there are two. */
function boxOf(options: Options, crop: Size, whole: Size): Box {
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

/** The part of `crop` that fills `resized` at `factor`, as near to centred on the position as it can be. */
function covering(crop: Region, resized: Size, factor: number, { position }: Options): Region {
  const anchor = position === 'attention' ? CENTRE : position;
  const width = Math.min(crop.width, resized.width / factor);
  const height = Math.min(crop.height, resized.height / factor);
  const offset = (fraction: number, whole: number, part: number) => {
    const exact = Math.min(whole - part, Math.max(0, fraction * whole - part / 2));
    // Unscaled, a whole number of pixels keeps them untouched.
    return factor === 1 ? Math.floor(exact) : exact;
  };
  return {
    x: crop.x + offset(anchor.x, crop.width, width),
    y: crop.y + offset(anchor.y, crop.height, height),
    width,
    height,
  };
}

function placed(resized: Size, canvas: Size, { position }: Options): Region {
  const anchor = position === 'attention' ? CENTRE : position;
  const x = Math.floor((canvas.width - resized.width) * anchor.x);
  return { x, y: Math.floor((canvas.height - resized.height) * anchor.y), ...canvas };
}

function frame(options: Options, source: Size, edges: Edges, whole = source): Framing {
  const crop = cropOf(options, source, edges);
  const { width, height, fit } = boxOf(options, crop, whole);
  const limited = (factor: number) => (options.enlarge ? factor : Math.min(1, factor));
  const framing = (resized: Size, region = crop, canvas = resized): Framing => ({
    crop,
    region,
    resized,
    canvas: placed(resized, canvas, options),
  });

  if (width === undefined || height === undefined) {
    const factor = width
      ? width / crop.width
      : height
        ? height / crop.height
        : (options.percent ?? 100) / 100;
    return framing(scaled(crop, limited(factor)));
  }
  const [across, down] = [limited(width / crop.width), limited(height / crop.height)];
  if (fit === 'fill') return framing({ width: side(crop.width * across), height: side(crop.height * down) });
  if (fit === 'inside') return framing(scaled(crop, Math.min(across, down)));
  if (fit === 'contain') return framing(scaled(crop, Math.min(across, down)), crop, { width, height });

  const factor = Math.max(across, down);
  const outside = scaled(crop, factor);
  if (fit === 'outside') return framing(outside);
  const resized = { width: Math.min(width, outside.width), height: Math.min(height, outside.height) };
  return framing(resized, covering(crop, resized, factor, options));
}

/** Frames what `trim` has left as if that were the source. An edge that it has cut no longer wraps. */
export function planTrimmedFraming(options: Options, whole: Size, edges: Edges, kept: Region): Framing {
  const left: Edges = {
    h: kept.width < whole.width ? 'none' : edges.h,
    v: kept.height < whole.height ? 'none' : edges.v,
  };
  const size = { width: kept.width, height: kept.height };
  const framing = options.framing ? planFraming(options, size, left) : frame(options, size, left, whole);
  const moved = (region: Region) => ({ ...region, x: region.x + kept.x, y: region.y + kept.y });
  return { ...framing, crop: moved(framing.crop), region: moved(framing.region) };
}

/** A drawing is framed at its `exact` size, since rounding a small one first would change its shape. */
export function planFraming(options: Options, source: Size, edges: Edges, exact?: Size): Framing {
  if (options.framing) return planRequestedFraming(options, options.framing, source);
  if (!exact || options.crop || !(exact.width > 0 && exact.height > 0)) return frame(options, source, edges);
  const { region, ...framing } = frame(options, exact, edges);
  const ofSource = (length: number, along: keyof Size) => (length / exact[along]) * source[along];
  return {
    ...framing,
    crop: { x: 0, y: 0, ...source },
    region: {
      x: ofSource(region.x, 'width'),
      y: ofSource(region.y, 'height'),
      width: ofSource(region.width, 'width'),
      height: ofSource(region.height, 'height'),
    },
  };
}

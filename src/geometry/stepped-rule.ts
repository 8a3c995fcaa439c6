import type { Turn } from '../base/orientation.ts';
import type { Sides, Size } from '../base/raster.ts';
import type { Anchor } from './alignment.ts';
import { align, CENTRE, roundToEven } from './alignment.ts';
import type { Cropping, FramingRule, Gravity, Sizes } from './framing.ts';

// The framing rule for a dialect that works in whole pixels, as imgproxy does. It rounds after every step.

export const RESIZING_TYPES = ['fit', 'fill', 'fill-down', 'force', 'auto'] as const;

/** What such a dialect gives in place of `fit`, `position` and `crop`. It describes the picture after its turn. */
export interface SteppedSizing {
  readonly type: (typeof RESIZING_TYPES)[number];
  readonly gravity: Gravity;
  /** A side is in pixels. One under 1 is a fraction of the source's side, and 0 is all of it. */
  readonly crop?: Size & { readonly gravity: Gravity };
  /** Pads the picture to the size that was asked for, and aligns it so. */
  readonly extend?: Gravity;
  /** As `extend`, but pads only to the shape of that size. */
  readonly extendToShape?: Gravity;
  /** Multiplies the size on each axis. Unlike `dpr`, it leaves insets and padding alone. */
  readonly zoom?: Anchor;
  /** The picture is scaled up until it has at least these sides. */
  readonly least?: Size;
  /** `dpr` multiplies it. */
  readonly padding?: Sides;
  /** Everything is scaled down until no side of the result is longer than this. */
  readonly mostSide?: number;
}

type Request = SteppedSizing & Partial<Size> & { readonly enlarge: boolean; readonly dpr: number };

const side = (exact: number): number => Math.max(1, Math.round(exact));

const cropSide = (asked: number, whole: number): number =>
  asked === 0 ? whole : Math.min(whole, asked >= 1 ? Math.floor(asked) : side(asked * whole));

function cropOf({ crop }: Request, source: Size): Cropping {
  const size = {
    width: cropSide(crop?.width ?? 0, source.width),
    height: cropSide(crop?.height ?? 0, source.height),
  };
  if (crop && crop.gravity !== 'focus') return { region: align(source, size, crop.gravity) };
  return { region: { x: 0, y: 0, ...size }, followsFocus: true };
}

/** The scale on each axis that meets the box, before `dpr`, and even if it enlarges. */
function scalesFor({ width, height, type }: Request, crop: Size): number[] {
  const across = width ? width / crop.width : 1;
  const down = height ? height / crop.height : 1;
  if (type === 'force') return [across, down];
  if (!width || !height) return width ? [across, across] : [down, down];
  const fits = type === 'fit' || (type === 'auto' && crop.width >= crop.height !== width >= height);
  const scale = fits ? Math.min(across, down) : Math.max(across, down);
  return [scale, scale];
}

/** The crop's exact size at a pixel ratio of 1. Where the picture may not be enlarged, `dpr` is lowered too. */
function scaleToBox(request: Request, crop: Size): { exact: Size; dpr: number } {
  const { enlarge, extend, zoom, least } = request;
  const scales = scalesFor(request, crop).map((scale, axis) => scale * (zoom?.[axis ? 'y' : 'x'] ?? 1));
  const largest = Math.max(...scales);
  const excess = enlarge ? 1 : Math.max(1, largest);
  const dpr = enlarge ? request.dpr : Math.min(request.dpr * (extend ? 1 : excess), excess / largest);
  const [across, down] = scales.map((scale) => scale / excess);
  const lack = Math.max(
    1,
    (least?.width ?? 0) / (crop.width * across),
    (least?.height ?? 0) / (crop.height * down),
  );
  return { exact: { width: crop.width * (across * lack), height: crop.height * (down * lack) }, dpr };
}

/** The part of the scaled picture that is kept. `fill-down` keeps the box's shape where it cannot have its size. */
function keptSize(scaled: Size, box: Size, keepsShape: boolean): Size {
  const shortfall = keepsShape ? Math.max(1, box.width / scaled.width, box.height / scaled.height) : 1;
  return {
    width: Math.min(scaled.width, side(box.width / shortfall)),
    height: Math.min(scaled.height, side(box.height / shortfall)),
  };
}

/** The least size of the box's shape that holds the picture. */
function toShape({ width, height }: Size, box: Size): Size {
  const ratio = box.width / box.height;
  return { width: Math.max(width, side(height * ratio)), height: Math.max(height, side(width / ratio)) };
}

function sizesAt(request: Request, exact: Size, dpr: number): Required<Sizes> {
  const { width, height, type, gravity, zoom = { x: 1, y: 1 }, extend, extendToShape, padding } = request;
  const scaled = { width: side(exact.width * dpr), height: side(exact.height * dpr) };
  const box = {
    width: width ? side(width * dpr * zoom.x) : scaled.width,
    height: height ? side(height * dpr * zoom.y) : scaled.height,
  };
  const resized = keptSize(scaled, box, type === 'fill-down' && !!width && !!height);
  const canvas = extend ? box : extendToShape && width && height ? toShape(resized, box) : resized;
  const padded = (name: keyof Sides) => roundToEven((padding?.[name] ?? 0) * dpr);
  return {
    resized,
    cut: { scaled, at: gravity },
    canvas: { ...canvas, at: extend ?? extendToShape ?? { anchor: CENTRE }, isPadding: true },
    padding: { top: padded('top'), right: padded('right'), bottom: padded('bottom'), left: padded('left') },
    dpr,
  };
}

function sizesFor(request: Request, crop: Size): Sizes {
  const { exact, dpr } = scaleToBox(request, crop);
  const { canvas, padding } = sizesAt(request, exact, dpr);
  const longest = Math.max(
    canvas.width + padding.left + padding.right,
    canvas.height + padding.top + padding.bottom,
  );
  return sizesAt(request, exact, dpr * Math.min(1, (request.mostSide ?? Infinity) / longest));
}

export const steppedRule = (request: Request, turn: Turn): FramingRule => ({
  turn,
  cropOf: (source) => cropOf(request, source),
  sizesFor: (crop) => sizesFor(request, crop),
});

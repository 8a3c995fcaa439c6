import {
  areaOf,
  type Colour,
  createRaster,
  hasAlpha,
  isGrey,
  maxSample,
  type Raster,
  type Size,
  sampleTypeOf,
} from '../base/raster.ts';
import { channelsWith, pixelOf, withChannels } from './convert.ts';
import type { Operation } from './operation.ts';
import { costPerPixel, filledWith } from './operation.ts';
import { mirrored, Spline } from './spline.ts';

/** In pixels, with the centre of the top left pixel at 0, 0. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Rotation {
  /** Degrees clockwise. */
  readonly angle: number;
  /** The point that stays put; default the centre. With this or `translate`, the canvas keeps its size. */
  readonly pivot?: Point;
  /** Moves the turned picture right and down. */
  readonly translate?: Point;
  /** What fills the canvas where the picture does not reach: a colour, or its own reflections. */
  readonly corners: Colour | 'mirror';
}

/** Output pixel (i, j) shows the source at (x + i cos + j sin, y − i sin + j cos). */
interface Mapping extends Point {
  readonly cos: number;
  readonly sin: number;
}

/** Exact at multiples of 90 degrees. */
function cosAndSin(angle: number): { cos: number; sin: number } {
  const radians = ((angle % 360) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  return angle % 90 === 0 ? { cos: Math.round(cos), sin: Math.round(sin) } : { cos, sin };
}

const centreOf = ({ width, height }: Size): Point => ({ x: (width - 1) / 2, y: (height - 1) / 2 });

export function rotatedSize({ width, height }: Size, { angle, pivot, translate }: Rotation): Size {
  if (pivot || translate) return { width, height };
  const { cos, sin } = cosAndSin(angle);
  // The allowance keeps a side that is whole but for rounding from gaining a pixel.
  const side = (along: number, across: number) =>
    Math.ceil(along * Math.abs(cos) + across * Math.abs(sin) - 1e-6);
  return { width: side(width, height), height: side(height, width) };
}

function mappingFor(source: Size, output: Size, { angle, pivot, translate }: Rotation): Mapping {
  const { cos, sin } = cosAndSin(angle);
  const from = pivot ?? centreOf(source);
  const to = pivot ?? centreOf(output);
  const [i, j] = [to.x + (translate?.x ?? 0), to.y + (translate?.y ?? 0)];
  return { cos, sin, x: from.x - i * cos - j * sin, y: from.y + i * sin - j * cos };
}

/** Turns by any angle. Where every pixel lands on another, they are copied and not interpolated. */
export function rotateFreely(raster: Raster, rotation: Rotation): Raster {
  const { corners } = rotation;
  const source = corners === 'mirror' ? raster : withChannels(raster, channelsWith(raster.channels, corners));
  const type = sampleTypeOf(source.data);
  const result = createRaster(rotatedSize(source, rotation), source.channels, type);
  const mapping = mappingFor(source, result, rotation);
  const fill =
    corners === 'mirror' ? undefined : Float64Array.from(pixelOf(corners, source.channels, type).data);
  (Object.values(mapping).every(Number.isInteger) ? copy : interpolate)(source, result, mapping, fill);
  return result;
}

function copy(source: Raster, result: Raster, mapping: Mapping, fill: Float64Array | undefined): void {
  const { data: from, width, height, channels } = source;
  const { cos, sin } = mapping;
  const to = result.data;
  for (let j = 0, o = 0; j < result.height; j++) {
    for (let i = 0; i < result.width; i++) {
      const x = mapping.x + i * cos + j * sin;
      const y = mapping.y - i * sin + j * cos;
      if (fill && (x < 0 || x >= width || y < 0 || y >= height)) {
        for (let c = 0; c < channels; c++) to[o++] = fill[c];
      } else {
        const at = (mirrored(y, height) * width + mirrored(x, width)) * channels;
        for (let c = 0; c < channels; c++) to[o++] = from[at + c];
      }
    }
  }
}

/** The share of a pixel at `position` that lies on a line of `length` pixels. It smooths the picture's edge. */
const coverage = (position: number, length: number): number =>
  Math.max(0, Math.min(1, position + 1, length - position));

function interpolate(source: Raster, result: Raster, mapping: Mapping, fill: Float64Array | undefined): void {
  const { width, height, channels } = source;
  const { cos, sin } = mapping;
  const spline = new Spline(source);
  const pixel = new Float64Array(channels);
  const to = result.data;
  const white = maxSample(to);
  const [low, high, half] = to instanceof Float32Array ? [-Infinity, Infinity, 0] : [0, white, 0.5];
  const colours = isGrey(channels) ? 1 : 3;
  const seeThrough = hasAlpha(channels);
  const corner = fill ?? new Float64Array(channels);
  const cornerOpacity = seeThrough ? corner[colours] / white : 1;
  for (let j = 0, o = 0; j < result.height; j++) {
    for (let i = 0; i < result.width; i++, o += channels) {
      const x = mapping.x + i * cos + j * sin;
      const y = mapping.y - i * sin + j * cos;
      const inside = fill ? coverage(x, width) * coverage(y, height) : 1;
      if (inside > 0) spline.sample(x, y, pixel);
      const outside = (1 - inside) * cornerOpacity;
      const opacity = seeThrough ? (inside * pixel[colours]) / white + outside : 1;
      if (opacity <= 0) continue;
      for (let c = 0; c < colours; c++) {
        to[o + c] = Math.max(low, Math.min(high, (inside * pixel[c] + outside * corner[c]) / opacity)) + half;
      }
      if (seeThrough) to[o + colours] = Math.min(1, opacity) * white + half;
    }
  }
}

export interface AngleOptions {
  readonly angle?: number;
  readonly pivot?: Point | 'center';
  readonly translate?: Point;
  readonly corners?: string;
  readonly background: Colour;
}

/** The free rotation that the options ask for. Undefined where `angle` only turns the whole canvas by quarters. */
export function rotationOf({
  angle = 0,
  pivot,
  translate,
  corners,
  background,
}: AngleOptions): Rotation | undefined {
  if (!translate && (angle === 0 || (!pivot && angle % 90 === 0))) return undefined;
  const fill = corners === 'mirror' ? corners : background;
  if (pivot === 'center') return { angle, translate: translate ?? { x: 0, y: 0 }, corners: fill };
  return { angle, pivot, translate, corners: fill };
}

const NANOSECONDS_PER_PIXEL = 60;
/** The spline has a float for each of up to four channels. */
const SPLINE_BYTES_PER_PIXEL = 16;

export const rotating: Operation<AngleOptions> = (input, options) => {
  const rotation = rotationOf(options);
  if (!rotation) return undefined;
  const size = rotatedSize(input, rotation);
  return {
    access: 'frame',
    changes: { ...size, ...(rotation.corners !== 'mirror' && filledWith(input, rotation.corners)) },
    cost: costPerPixel('angle for', size, NANOSECONDS_PER_PIXEL),
    bytes: areaOf(input) * SPLINE_BYTES_PER_PIXEL,
    movesPixels: true,
    run: (frame) => rotateFreely(frame, rotation),
  };
};

import type { Colour, Raster, Samples, Size } from '../base/raster.ts';
import { createRaster, sampleTypeOf } from '../base/raster.ts';
import { channelsWith, pixelOf, withChannels } from './convert.ts';
import type { Operation } from './operation.ts';
import { costPerPixel, filledWith } from './operation.ts';
import type { Mapping } from './spline/sample.ts';
import { mirrored, SPLINE_BYTES, sampleSpline } from './spline/sample.ts';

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
  const fill = corners === 'mirror' ? undefined : pixelOf(corners, source.channels, type).data;
  (Object.values(mapping).every(Number.isInteger) ? copy : sampleSpline)(source, result, mapping, fill);
  return result;
}

function copy(source: Raster, result: Raster, mapping: Mapping, fill?: Samples): void {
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

const NANOSECONDS_PER_PIXEL = 10;

export const rotating: Operation<AngleOptions> = (input, options) => {
  const rotation = rotationOf(options);
  if (!rotation) return undefined;
  const size = rotatedSize(input, rotation);
  return {
    access: 'frame',
    changes: { ...size, ...(rotation.corners !== 'mirror' && filledWith(input, rotation.corners)) },
    cost: costPerPixel('angle for', size, NANOSECONDS_PER_PIXEL),
    bytes: SPLINE_BYTES,
    movesPixels: true,
    run: (frame) => rotateFreely(frame, rotation),
  };
};

import { invalidParameter } from '../base/errors.ts';
import { isOpaque } from '../base/opacity.ts';
import { SAMPLE_TYPES, type Samples, type SampleType, type Size, sampleTypeOf } from '../base/raster.ts';
import { rowsOf, type StridedRaster } from '../base/rows.ts';
import { type Axis, shiftAxis, wholeAxis } from './axis.ts';
import { EDGES, type Edge } from './edges.ts';
import type { Engine } from './engine.ts';
import type { Kernel } from './kernel.ts';
import { KERNEL_ALIASES, KERNELS, type KernelName } from './kernels.ts';
import { resampleBand } from './row-loop.ts';
import { chooseStrategy } from './strategy.ts';

export interface ResampleTarget extends Size {
  /** Default: the source's. Ignored when `data` is given. */
  readonly type?: SampleType;
  /** An array to write into, instead of a new one. Samples between its rows are left as they are. */
  readonly data?: Samples;
  /** Samples from the start of one row to the start of the next. Default: width × channels. */
  readonly stride?: number;
}

export interface ResampleOptions {
  /** Default: `lanczos3`. */
  readonly kernel?: KernelName | keyof typeof KERNEL_ALIASES | Kernel;
  /** `{ x: 'wrap', y: 'pinch' }` suits an equirectangular sphere. Default: `none` for both. */
  readonly edges?: { readonly x?: Edge; readonly y?: Edge };
  /** Filters in linear light, taking colour samples as sRGB. */
  readonly linear?: boolean;
  /** Moves the picture right and down by this many source pixels. */
  readonly shift?: { readonly x?: number; readonly y?: number };
  /** Set to false when the last of 2 or 4 channels is not alpha, and must not weigh the others. */
  readonly alpha?: boolean;
}

function check(holds: boolean, message: string): void {
  if (!holds) throw invalidParameter(message);
}

export function checkShape(
  name: string,
  { width, height, stride }: Size & { stride?: number },
  channels: number,
): number {
  const whole = [width, height].every((side) => Number.isInteger(side) && side >= 1);
  check(whole, `The ${name}'s width and height must be whole numbers from 1, not ${width} and ${height}.`);
  const row = width * channels;
  const pitch = stride ?? row;
  check(Number.isInteger(pitch) && pitch >= row, `The ${name}'s stride must be at least ${row} samples.`);
  return (height - 1) * pitch + row;
}

export function checkData(name: string, data: Samples | Float64Array, length: number): void {
  const known = Object.values(SAMPLE_TYPES).some(({ array }) => data instanceof array);
  check(
    known || data instanceof Uint8ClampedArray || data instanceof Float64Array,
    `The ${name}'s data must be a Uint8Array, Uint16Array, Float32Array or Float64Array.`,
  );
  check(data.length >= length, `The ${name}'s data must hold ${length} samples, not ${data.length}.`);
}

function checkedAxis(length: number, size: number, edge: Edge = 'none', shift = 0): Axis {
  check(EDGES.includes(edge), `An edge must be one of ${EDGES.join(', ')}, not ${edge}.`);
  check(Number.isFinite(shift), `A shift must be a finite number, not ${shift}.`);
  return shiftAxis(wholeAxis(length, size, edge), shift);
}

/** A misspelled or misshapen option would otherwise be ignored, and leave a seam. */
function checkFields(name: string, value: unknown, fields: readonly string[]): void {
  const known =
    typeof value === 'object' && Object.keys(value ?? {}).every((field) => fields.includes(field));
  check(
    value === undefined || known,
    `${name} must be an object with no other fields than ${fields.join(', ')}.`,
  );
}

function checkedKernel(asked: ResampleOptions['kernel'] = 'lanczos3'): Kernel {
  if (typeof asked !== 'string') return asked;
  const kernel = Object.hasOwn(KERNEL_ALIASES, asked)
    ? KERNEL_ALIASES[asked as keyof typeof KERNEL_ALIASES]
    : (asked as KernelName);
  check(Object.hasOwn(KERNELS, kernel), `The kernel must be one of ${Object.keys(KERNELS).join(', ')}.`);
  return KERNELS[kernel];
}

export function resampleWith(
  engine: Engine | undefined,
  source: StridedRaster,
  target: ResampleTarget,
  options: ResampleOptions = {},
): StridedRaster {
  const { kernel, edges, shift, linear = false, alpha = true } = options;
  checkFields('The options', options, ['kernel', 'edges', 'linear', 'shift', 'alpha']);
  checkFields('edges', edges, ['x', 'y']);
  checkFields('shift', shift, ['x', 'y']);
  const { channels } = source;
  check([1, 2, 3, 4].includes(channels), `The source must have 1 to 4 channels, not ${channels}.`);
  checkData('source', source.data, checkShape('source', source, channels));
  const { width, height, stride = width * channels, type = sampleTypeOf(source.data) } = target;
  const length = checkShape('target', target, channels);
  check(
    Object.hasOwn(SAMPLE_TYPES, type),
    `The type must be one of ${Object.keys(SAMPLE_TYPES).join(', ')}.`,
  );
  const data = target.data ?? new SAMPLE_TYPES[type].array(height * stride);
  checkData('target', data, length);

  const rows = rowsOf(source);
  const strategy = chooseStrategy(rows, {
    x: checkedAxis(source.width, width, edges?.x, shift?.x),
    y: checkedAxis(source.height, height, edges?.y, shift?.y),
    kernel: checkedKernel(kernel),
    linear,
    weighted: alpha && !isOpaque(source, source.stride),
    type: sampleTypeOf(data),
  });
  const result = { data, width, height, channels, stride };
  resampleBand(rows, strategy, { top: 0, bottom: height }, result, engine);
  return result;
}

/** For whole rasters. The library's `resample` adds sample types and depths to it. */
export const resample = (
  source: StridedRaster,
  target: ResampleTarget,
  options?: ResampleOptions,
): StridedRaster => resampleWith(undefined, source, target, options);

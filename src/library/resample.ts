import { invalidParameter } from '../base/errors.ts';
import {
  bytesPerSample,
  type Channels,
  createRaster,
  type Raster,
  SAMPLE_TYPES,
  type Samples,
  type SampleType,
  type Size,
  sampleTypeOf,
} from '../base/raster.ts';
import type { StridedRaster } from '../base/rows.ts';
import { DITHERS, type Dither } from '../operations/dither.ts';
import { reduceDepth } from '../operations/reduce-depth.ts';
import {
  type ResampleOptions as CoreOptions,
  checkData,
  checkShape,
  resample as resampleCore,
} from '../resample/resample.ts';

export type AnySamples = Samples | Float64Array;

export interface Pixels extends Size {
  readonly data: AnySamples;
  readonly channels: Channels;
  /** Samples from the start of one row to the start of the next. Default: width × channels. */
  readonly stride?: number;
  /** For integers that use only their low bits: with 10, white is 1023. Default: all that the array has. */
  readonly bitDepth?: number;
}

export interface AnyTarget extends Size, Pick<Pixels, 'stride'> {
  /** Default: the source's. Ignored when `data` is given. */
  readonly type?: SampleType | 'float64';
  /** An array to write into, instead of a new one. Samples between its rows are left as they are. */
  readonly data?: AnySamples;
  /** Default: the source's, if the type is too. */
  readonly bitDepth?: number;
}

/** A target that does not use 64-bit floats. */
export interface ResampleTarget extends AnyTarget {
  readonly type?: SampleType;
  readonly data?: Samples;
}

export interface ResampleOptions extends CoreOptions {
  /** Significant bits of each integer sample, spread from black to white. */
  readonly depth?: number;
  /** For integer output. Default: `none`. */
  readonly dither?: Dither;
}

type AnyType = NonNullable<AnyTarget['type']>;

const typeOf = (data: AnySamples): AnyType => (data instanceof Float64Array ? 'float64' : sampleTypeOf(data));

const isInteger = (type: AnyType): type is 'uint8' | 'uint16' => type === 'uint8' || type === 'uint16';

function checkedBits(name: string, bits: number | undefined, type: AnyType): number | undefined {
  if (bits === undefined) return undefined;
  if (!isInteger(type)) throw invalidParameter(`${name} is only for integer samples.`);
  const most = 8 * bytesPerSample(type);
  if (Number.isInteger(bits) && bits >= 1 && bits <= most) return bits;
  throw invalidParameter(`${name} must be a whole number from 1 to ${most}, not ${bits}.`);
}

function copyRows(from: Pixels, to: Pixels, map: (sample: number) => number): void {
  const row = from.width * from.channels;
  for (let y = 0; y < from.height; y++) {
    const [i, o] = [y * (from.stride ?? row), y * (to.stride ?? row)];
    for (let x = 0; x < row; x++) to.data[o + x] = map(from.data[i + x]);
  }
}

/**
 * Converts samples to a type that the core takes. Doubles become singles, whose 24 bits are finer than any filter's own
 * error.
 */
function forCore(source: Pixels): Raster {
  const bits = checkedBits("The source's bitDepth", source.bitDepth, typeOf(source.data));
  if (!bits && !(source.data instanceof Float64Array)) return source as Raster;
  checkData('source', source.data, checkShape('source', source, source.channels));
  const floats = createRaster(source, source.channels, 'float32');
  const white = 2 ** (bits ?? 1) - 1;
  copyRows(source, floats, (sample) => sample / white);
  return floats;
}

/** Where neither side has doubles, the result is typed as it is for the core. */
export function resample(
  source: Pixels & { data: Samples },
  target: ResampleTarget,
  options?: ResampleOptions,
): StridedRaster & Pick<Pixels, 'bitDepth'>;
export function resample(source: Pixels, target: AnyTarget, options?: ResampleOptions): Pixels;
/**
 * Resizes interleaved pixels of 1 to 4 channels, on the calling thread. Source and target may each be 8-bit,
 * 16-bit or float; floats are white at 1, and float output is not clipped. Alpha is straight, in and out.
 */
export function resample(source: Pixels, target: AnyTarget, options: ResampleOptions = {}): Pixels {
  const { depth: asked, dither = 'none', ...filtering } = options;
  const { width, height } = target;
  const { channels } = source;
  const type = target.data ? typeOf(target.data) : (target.type ?? typeOf(source.data));
  const inherited = type === typeOf(source.data) ? source.bitDepth : undefined;
  const pixels = forCore(source);
  const bitDepth = checkedBits("The target's bitDepth", target.bitDepth ?? inherited, type);
  const depth = checkedBits('depth', asked, type);
  if (!DITHERS.includes(dither)) throw invalidParameter(`dither must be one of ${DITHERS.join(', ')}.`);
  const reduces = isInteger(type) && (bitDepth || depth || dither !== 'none');
  if (type !== 'float64' && !reduces)
    return resampleCore(pixels, { ...target, type, data: target.data as Samples }, filtering);

  const length = checkShape('target', target, channels);
  const { stride = width * channels } = target;
  const data =
    target.data ?? new (type === 'float64' ? Float64Array : SAMPLE_TYPES[type].array)(height * stride);
  checkData('target', data, length);
  const floats = resampleCore(pixels, { width, height, type: 'float32' }, filtering);
  const result = { data, width, height, channels, stride, ...(bitDepth && { bitDepth }) };
  if (!isInteger(type)) {
    copyRows(floats, result, (sample) => sample);
    return result;
  }
  const bits = bitDepth ?? 8 * bytesPerSample(type);
  const gain = (2 ** bits - 1) / SAMPLE_TYPES[type].max;
  const reduced = reduceDepth(floats, { type, bits: Math.min(bits, depth ?? bits), dither });
  copyRows(reduced, result, (sample) => Math.round(sample * gain));
  return result;
}

export const SAMPLE_TYPES = {
  uint8: { array: Uint8Array, max: 255 },
  uint16: { array: Uint16Array, max: 65535 },
  float32: { array: Float32Array, max: 1 },
} as const;

export type SampleType = keyof typeof SAMPLE_TYPES;
export type Samples = Uint8Array | Uint16Array | Float32Array;

/** Grey, grey and alpha, RGB, RGBA. */
export type Channels = 1 | 2 | 3 | 4;

/** Red, green, blue and alpha, each from 0 to 255. Outside a palette they may have fractions, for 16 bits. */
export type Colour = readonly [red: number, green: number, blue: number, alpha: number];

export interface Size {
  readonly width: number;
  readonly height: number;
}

export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;

export const areaOf = ({ width, height }: Size): number => width * height;

/** A rectangle of pixels, by its top left corner. Fractions are allowed. */
export interface Region extends Size {
  readonly x: number;
  readonly y: number;
}

/** Pixels on each side of a picture. */
export type Sides = Readonly<Record<'top' | 'right' | 'bottom' | 'left', number>>;

/**
 * Interleaved pixels, top row first, with no padding. Alpha is straight, not premultiplied.
 * Float samples are white at 1 and may exceed it.
 */
export interface Raster extends Size {
  readonly data: Samples;
  readonly channels: Channels;
  /** Set only between colour reduction and a writer. `data` then holds one index byte for each pixel. */
  readonly palette?: readonly Colour[];
}

export function sampleTypeOf(data: Samples): SampleType {
  if (data instanceof Uint16Array) return 'uint16';
  return data instanceof Float32Array ? 'float32' : 'uint8';
}

/** The value of white, and of opaque alpha. */
export const maxSample = (data: Samples): number => SAMPLE_TYPES[sampleTypeOf(data)].max;

export const bytesPerSample = (type: SampleType): number => SAMPLE_TYPES[type].array.BYTES_PER_ELEMENT;

export const hasAlpha = (channels: Channels): boolean => channels % 2 === 0;

export const isGrey = (channels: Channels): boolean => channels <= 2;

export const channelsFor = (grey: boolean, alpha: boolean): Channels =>
  ((grey ? 1 : 3) + (alpha ? 1 : 0)) as Channels;

export function createRaster({ width, height }: Size, channels: Channels, type: SampleType): Raster {
  return { width, height, channels, data: new SAMPLE_TYPES[type].array(width * height * channels) };
}

/** The same memory as bytes, in the machine's (little-endian) order. */
export const bytesOf = (view: ArrayBufferView): Buffer =>
  Buffer.from(view.buffer, view.byteOffset, view.byteLength);

/** The same memory as samples. It must start at a multiple of their size. */
export const samplesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView, type: SampleType): Samples =>
  new SAMPLE_TYPES[type].array(buffer as ArrayBuffer, byteOffset, byteLength / bytesPerSample(type));

/** The same memory as bytes that are not a Buffer, whose `subarray` is several times slower. */
export const plainBytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

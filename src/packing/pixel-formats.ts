import {
  type Channels,
  type Colour,
  channelsFor,
  createRaster,
  type Raster,
  SAMPLE_TYPES,
  type Samples,
  type SampleType,
  type Size,
} from '../base/raster.ts';
import type { ByteOrder } from '../bytes/byte-reader.ts';

/** How the pixels of one stored row become samples. */
export interface PixelFormat {
  /** The bits of a stored pixel. */
  readonly bits: number;
  readonly channels: Channels;
  readonly type: SampleType;
  readonly indexed?: boolean;
  /** Fills the whole of `target` from the start of `row`, which must be long enough. */
  unpack(row: Uint8Array, target: Samples): void;
}

/** The bytes in a row of `width` pixels that is padded to a multiple of `boundary`. */
export const rowLength = (width: number, bits: number, boundary = 1): number =>
  Math.ceil((width * bits) / (8 * boundary)) * boundary;

/** The whole bytes that hold one pixel. */
export const bytesFor = (bits: number): number => rowLength(1, bits);

/** One-bit Macintosh pictures, where a set bit is ink. */
export const WHITE_THEN_BLACK: readonly Colour[] = [
  [255, 255, 255, 255],
  [0, 0, 0, 255],
];

/** The fewest channels that hold every colour of a palette. */
export const channelsOfPalette = (palette: readonly Colour[]): Channels =>
  channelsFor(
    palette.every(([red, green, blue]) => red === green && green === blue),
    palette.some((colour) => colour[3] < 255),
  );

const KEPT_COMPONENTS = { 1: [0], 2: [0, 3], 3: [0, 1, 2], 4: [0, 1, 2, 3] } as const;

/**
 * Indices of up to 8 bits, the leftmost pixel in the high bits, or of 16, low byte first.
 * An index past the palette's end is black, as it is in browsers.
 */
export function indexedPixels(
  bits: number,
  palette: readonly Colour[],
  channels = channelsOfPalette(palette),
): PixelFormat {
  const table = new Uint8Array(channels << bits);
  for (let index = 0; index < 1 << bits; index++) {
    const colour = palette[index] ?? WHITE_THEN_BLACK[1];
    for (const [c, component] of KEPT_COMPONENTS[channels].entries())
      table[index * channels + c] = colour[component];
  }
  const mask = (1 << bits) - 1;
  const unpack = (row: Uint8Array, target: Samples): void => {
    for (let bit = 0, to = 0; to < target.length; bit += bits, to += channels) {
      const at = bit >>> 3;
      const index = bits === 16 ? row[at] | (row[at + 1] << 8) : (row[at] >> (8 - bits - (bit & 7))) & mask;
      // A loop over the channels would take twice as long.
      const from = index * channels;
      target[to] = table[from];
      if (channels > 1) target[to + 1] = table[from + 1];
      if (channels > 2) target[to + 2] = table[from + 2];
      if (channels > 3) target[to + 3] = table[from + 3];
    }
  };
  return { bits, channels, type: 'uint8', indexed: true, unpack };
}

/** Pixels of `size` bytes, with each channel's byte at its offset. */
export function bytePixels(size: number, offsets: readonly number[]): PixelFormat {
  const channels = offsets.length as Channels;
  const unpack = (row: Uint8Array, target: Samples): void => {
    for (let c = 0; c < channels; c++) {
      for (let from = offsets[c], to = c; to < target.length; from += size, to += channels)
        target[to] = row[from];
    }
  };
  return { bits: size * 8, channels, type: 'uint8', unpack };
}

export const MASKS_555: readonly number[] = [0x7c00, 0x03e0, 0x001f];

const lowestBit = (mask: number): number => 31 - Math.clz32(mask & -mask);

/** Pixels of 16, 24 or 32 bits with a mask for each channel. A field wider than 8 bits gives 16-bit samples. */
export function maskedPixels(bits: number, masks: readonly number[], order: ByteOrder): PixelFormat {
  const size = bits / 8;
  const fields = masks.map((mask) => ({ shift: lowestBit(mask), max: mask >>> lowestBit(mask) }));
  const offsetOf = (byte: number): number => (order === 'little' ? byte : size - 1 - byte);
  if (fields.every(({ shift, max }) => max === 255 && shift % 8 === 0 && shift < bits)) {
    return bytePixels(
      size,
      fields.map(({ shift }) => offsetOf(shift / 8)),
    );
  }
  const channels = masks.length as Channels;
  const type = fields.some(({ max }) => max > 255) ? 'uint16' : 'uint8';
  const [highest, step] = [offsetOf(size - 1), order === 'little' ? -1 : 1];
  const unpack = (row: Uint8Array, target: Samples): void => {
    for (const [c, { shift, max }] of fields.entries()) {
      const gain = max && SAMPLE_TYPES[type].max / max;
      for (let from = highest, to = c; to < target.length; from += size, to += channels) {
        let pixel = 0;
        for (let i = 0; i < size; i++) pixel = (pixel << 8) | row[from + i * step];
        target[to] = (((pixel >>> shift) & max) >>> 0) * gain + 0.5;
      }
    }
  };
  return { bits, channels, type, unpack };
}

/** A view of one row's samples, or of its indices. */
export function rowOf({ data, height }: Raster, y: number): Samples {
  const length = data.length / height;
  return data.subarray(y * length, (y + 1) * length);
}

/** Asks for each stored row in turn. */
export function unpackRows(
  size: Size,
  format: PixelFormat,
  nextRow: () => Uint8Array,
  order: 'top-down' | 'bottom-up' = 'top-down',
): Raster {
  const raster = createRaster(size, format.channels, format.type);
  for (let y = 0; y < size.height; y++) {
    format.unpack(nextRow(), rowOf(raster, order === 'top-down' ? y : size.height - 1 - y));
  }
  return raster;
}

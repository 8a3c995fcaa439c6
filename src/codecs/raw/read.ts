import { invalidParameter, TruesizeError } from '../../base/errors.ts';
import { bytesOf, type Channels, type Samples, type Size } from '../../base/raster.ts';
import type { ByteOrder } from '../../bytes/byte-reader.ts';
import { greyRamp } from '../../operations/grey-ramp.ts';
import {
  indexedPixels,
  maskedPixels,
  type PixelFormat,
  rowLength,
  unpackRows,
} from '../../packing/pixel-formats.ts';
import type { SourceImage } from '../reader.ts';
import { stillHeader } from '../shared/still.ts';

/** Pixels of whole samples. */
export interface RawSamples {
  /** A letter for each sample as stored: r, g, b, a, y for grey, x for unused. Default: what the length implies. */
  readonly order?: string;
  /** 32 is float; 1 and 4 are for grey alone. */
  readonly sampleBits: 1 | 4 | 8 | 16 | 32;
}

/** Pixels of 16, 24 or 32 bits, with a mask for red, green, blue and perhaps alpha. */
export interface RawFields {
  readonly pixelBits: number;
  readonly masks: readonly number[];
}

export interface RawFormat extends Size {
  readonly pixel: RawSamples | RawFields;
  readonly byteOrder: ByteOrder;
  readonly rows: 'top-down' | 'bottom-up';
  /** Bytes from the start of one row to the start of the next. Default: no padding. */
  readonly pitch?: number;
  /** Bytes to skip before the first row. */
  readonly offset: number;
}

/** The usual order of 1 to 4 channels. */
export const RAW_ORDERS: readonly string[] = ['y', 'ya', 'rgb', 'rgba'];

function samplePixels(order: string, sampleBits: number, byteOrder: ByteOrder): PixelFormat {
  if (sampleBits < 8) return indexedPixels(sampleBits, greyRamp(sampleBits));
  const size = sampleBits / 8;
  const step = order.length * size;
  const starts = [...'yrgba'].map((letter) => order.indexOf(letter) * size).filter((start) => start >= 0);
  // For each byte of an unpacked pixel, which is little-endian, where it stands in a stored one.
  const places = starts.flatMap((start) =>
    Array.from({ length: size }, (_, byte) => start + (byteOrder === 'little' ? byte : size - 1 - byte)),
  );
  const asStored = places.length === step && places.every((place, byte) => place === byte);
  const unpack = (row: Uint8Array, target: Samples): void => {
    const bytes = bytesOf(target);
    for (let from = 0, to = 0; to < bytes.length; from += step) {
      for (let k = 0; k < places.length; k++) bytes[to++] = row[from + places[k]];
    }
  };
  const copy = (row: Uint8Array, target: Samples) => bytesOf(target).set(row.subarray(0, target.byteLength));
  const type = size === 1 ? 'uint8' : size === 2 ? 'uint16' : 'float32';
  return { bits: step * 8, channels: starts.length as Channels, type, unpack: asStored ? copy : unpack };
}

function pixelFormatOf({ pixel, byteOrder, width, height, pitch }: RawFormat, length: number): PixelFormat {
  if ('masks' in pixel) return maskedPixels(pixel.pixelBits, pixel.masks, byteOrder);
  const implied = (length * 8) / (width * height * pixel.sampleBits);
  const order = pixel.order ?? (pitch === undefined ? RAW_ORDERS[implied - 1] : undefined);
  if (order === undefined) {
    throw invalidParameter(
      `raw needs the channels, as in raw=${width}x${height},rgb: the data's length, ${length} bytes, does not tell them.`,
    );
  }
  return samplePixels(order, pixel.sampleBits, byteOrder);
}

/** Only the length can show that a description is wrong, so spare bytes are refused as well as missing ones. */
function checkLength(length: number, { width, height }: Size, bits: number, pitch: number): void {
  const row = rowLength(width, bits);
  if (pitch < row) throw invalidParameter(`raw's pitch must be at least a row, ${row} bytes, not ${pitch}.`);
  const facts = `${width}×${height} pixels of ${bits} bits, at a pitch of ${pitch}, take ${height * pitch} bytes`;
  if (length < (height - 1) * pitch + row) {
    throw new TruesizeError('damaged_image', `The raw data is cut short: ${facts}, but there are ${length}.`);
  }
  if (length > height * pitch) {
    throw invalidParameter(`raw does not describe all of the data: ${facts}, but there are ${length}.`);
  }
}

/** Raw samples have no header, so they are read only on request, and the caller describes them. */
export function openRaw(bytes: Buffer, format: RawFormat): SourceImage {
  const { width, height, rows, offset } = format;
  const data = bytes.subarray(offset);
  const pixels = pixelFormatOf(format, data.length);
  const { pitch = rowLength(width, pixels.bits) } = format;
  checkLength(data.length, format, pixels.bits, pitch);
  return {
    header: stillHeader({
      width,
      height,
      channels: pixels.channels,
      sampleType: pixels.type,
      bitsPerPixel: pixels.bits,
    }),
    metadata: () => ({}),
    async decode() {
      let y = 0;
      return unpackRows(format, pixels, () => data.subarray(pitch * y++), rows);
    },
  };
}

import type { Size } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { bytesFor } from '../../packing/pixel-formats.ts';

export const FORMAT = 'Targa';
const HEADER_SIZE = 18;

export const IMAGE_TYPE = { mapped: 1, rgb: 2, grey: 3 } as const;
/** Added to the image type. */
export const RUN_LENGTH = 8;

export const DESCRIPTOR = {
  attributeBits: 0x0f,
  rightToLeft: 0x10,
  topDown: 0x20,
  interleave: 0xc0,
} as const;

const COLOUR_DEPTHS = [15, 16, 24, 32];
const DEPTHS: Record<number, readonly number[] | undefined> = {
  [IMAGE_TYPE.mapped]: [8, 16],
  [IMAGE_TYPE.rgb]: COLOUR_DEPTHS,
  [IMAGE_TYPE.grey]: [8, 16],
};

export interface TargaHeader extends Size {
  readonly type: number;
  readonly compressed: boolean;
  readonly bits: number;
  readonly attributeBits: number;
  readonly rightToLeft: boolean;
  readonly order: 'top-down' | 'bottom-up';
  readonly map: {
    readonly at: number;
    readonly first: number;
    readonly length: number;
    readonly bits: number;
  };
  readonly pixelsAt: number;
}

export function readTargaHeader(bytes: Buffer): TargaHeader {
  const reader = new ByteReader(bytes, FORMAT, 'little');
  const [idLength, hasMap, type] = reader.bytes(3);
  // A picture without a map may have anything in the fields that describe one.
  const map = {
    at: HEADER_SIZE + idLength,
    first: reader.u16(),
    length: reader.u16() * hasMap,
    bits: reader.u8(),
  };
  const width = reader.skip(4).u16();
  const height = reader.u16();
  const bits = reader.u8();
  const descriptor = reader.u8();
  return {
    width,
    height,
    type: type & ~RUN_LENGTH,
    compressed: (type & RUN_LENGTH) !== 0,
    bits,
    attributeBits: descriptor & DESCRIPTOR.attributeBits,
    rightToLeft: (descriptor & DESCRIPTOR.rightToLeft) !== 0,
    order: descriptor & DESCRIPTOR.topDown ? 'top-down' : 'bottom-up',
    map,
    pixelsAt: map.at + map.length * bytesFor(map.bits),
  };
}

/** Targa has no signature at its start, but random bytes pass these checks less than once in a million. */
export function looksLikeTarga(bytes: Buffer): boolean {
  if (bytes.length < HEADER_SIZE || bytes[1] > 1 || bytes[HEADER_SIZE - 1] & DESCRIPTOR.interleave)
    return false;
  const { width, height, type, bits, attributeBits, map } = readTargaHeader(bytes);
  const mapHolds = map.length > 0 ? COLOUR_DEPTHS.includes(map.bits) : type !== IMAGE_TYPE.mapped;
  return width > 0 && height > 0 && attributeBits <= 8 && mapHolds && DEPTHS[type]?.includes(bits) === true;
}

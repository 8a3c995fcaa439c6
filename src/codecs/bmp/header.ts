import { damaged, unsupported } from '../../base/errors.ts';
import type { Colour, Size } from '../../base/raster.ts';
import { ByteReader, hasText } from '../../bytes/byte-reader.ts';
import type { Density } from '../../metadata/blocks.ts';
import { dotsPerInch } from '../../metadata/density.ts';
import { MASKS_555 } from '../../packing/pixel-formats.ts';
import { checkSize } from '../shared/sizes.ts';

export const FORMAT = 'BMP';
export const FILE_HEADER_SIZE = 14;
export const MASKS_888: readonly number[] = [0xff0000, 0xff00, 0xff];

/** A header's version is told by its size. OS/2 2.x may end its header at any field from 16 bytes to 64. */
export const INFO_SIZE = {
  core: 12,
  info: 40,
  withMasks: 52,
  withAlpha: 56,
  os2: 64,
  v4: 108,
  v5: 124,
} as const;

/** Offsets in the V5 header. */
export const COLOUR_SPACE_AT = 56;
export const PROFILE_AT = 112;

/** 'MBED', stored as a little-endian number. */
export const EMBEDDED_PROFILE = 'DEBM';

/** The compressions, in the order of their numbers in the header. */
export const COMPRESSIONS = ['none', 'rle8', 'rle4', 'fields', 'jpeg', 'png', 'alphaFields'] as const;

type Compression = (typeof COMPRESSIONS)[number] | 'rle24';

const DEPTHS: Record<Compression, readonly number[] | undefined> = {
  none: [1, 2, 4, 8, 16, 24, 32],
  rle4: [4],
  rle8: [8],
  rle24: [24],
  fields: [16, 24, 32],
  alphaFields: [16, 32],
  jpeg: undefined,
  png: undefined,
};

export interface Bitmap extends Size {
  readonly bits: number;
  readonly compression: Compression;
  readonly order: 'top-down' | 'bottom-up';
  /** Red, green, blue and, where there may be one, alpha. */
  readonly masks: readonly number[];
  /** Empty above 8 bits. */
  readonly palette: readonly Colour[];
  readonly density?: Density;
  readonly icc?: Uint8Array;
  /** From the first pixel to the end of the file. */
  readonly pixels: Buffer;
}

const isInfoSize = (size: number): boolean =>
  size === INFO_SIZE.v4 ||
  size === INFO_SIZE.v5 ||
  (size >= INFO_SIZE.core && size <= INFO_SIZE.os2 && size % 2 === 0);

/** "BM" alone also starts plain text, and a DIB has no signature, so both are judged by the fields that follow. */
export function isBitmap(bytes: Buffer): boolean {
  if (hasText(bytes, 0, 'BM')) {
    return bytes.length < FILE_HEADER_SIZE + 4
      ? bytes.includes(0)
      : isInfoSize(bytes.readUInt32LE(FILE_HEADER_SIZE));
  }
  if (bytes.length < 16 || !isInfoSize(bytes.readUInt32LE(0))) return false;
  const planesAt = bytes[0] === INFO_SIZE.core ? 8 : 12;
  const bits = bytes.readUInt16LE(planesAt + 2);
  return (
    bytes.readUInt16LE(planesAt) === 1 &&
    [0, 1, 2, 4, 8, 16, 24, 32].includes(bits) &&
    bytes.readUInt16LE(4) > 0
  );
}

function compressionOf(code: number, bits: number, infoSize: number): Compression {
  // OS/2 gave the numbers 3 and 4 other meanings, which the depth tells apart from those of Windows.
  if (code === 3 && bits === 1) throw unsupported(FORMAT, "OS/2's Huffman compression");
  if (code === 4 && bits === 24 && infoSize === INFO_SIZE.os2) return 'rle24';
  if (bits === 64) throw unsupported(FORMAT, '64-bit fixed-point pixels');
  const compression: Compression | undefined = COMPRESSIONS[code];
  if (!compression) throw unsupported(FORMAT, `compression method ${code}`);
  if (DEPTHS[compression]?.includes(bits) === false) {
    throw damaged(FORMAT, `${bits} bits a pixel do not go with compression method ${code}`);
  }
  return compression;
}

/** Fields that an older header lacks read as zero, which is each one's default. */
function readFields(info: Buffer) {
  const fields = new ByteReader(Buffer.concat([info], INFO_SIZE.v5), FORMAT, 'little').skip(4);
  const side = (): number => (info.length === INFO_SIZE.core ? fields.u16() : fields.i32());
  const [width, height, bits] = [side(), side(), fields.skip(2).u16()];
  const compression = compressionOf(fields.u32(), bits, info.length);
  const [x, y] = [fields.skip(4).i32(), fields.i32()].map(dotsPerInch);
  const density = x >= 1 && y >= 1 ? { x, y } : undefined;
  return { width, height, bits, compression, density, coloursUsed: fields.u32() };
}

/** The masks follow a 40-byte header. Later headers have fields for them at the same offset. */
function readMasks(
  dib: ByteReader,
  infoSize: number,
  bits: number,
  compression: Compression,
): readonly number[] {
  if (compression !== 'fields' && compression !== 'alphaFields') {
    if (bits === 16) return MASKS_555;
    return bits === 32 ? [...MASKS_888, 0xff000000] : MASKS_888;
  }
  const count = compression === 'alphaFields' || infoSize >= INFO_SIZE.withAlpha ? 4 : 3;
  dib.seek(INFO_SIZE.info);
  const masks = Array.from({ length: count }, () => dib.u32() % 2 ** bits);
  dib.seek(Math.max(dib.position, infoSize));
  if (masks.slice(0, 3).every((mask) => mask === 0)) throw damaged(FORMAT, 'its colour masks are empty');
  return masks[3] ? masks : masks.slice(0, 3);
}

function readPalette(table: ByteReader, entrySize: number, bits: number): Colour[] {
  const length = Math.min(Math.floor(table.remaining / entrySize), 2 ** bits);
  if (length === 0) throw damaged(FORMAT, 'its colour table is missing');
  return Array.from({ length }, () => {
    const [blue, green, red] = table.bytes(entrySize);
    return [red, green, blue, 255];
  });
}

/** A linked profile is a path on the writer's machine, and is never followed. */
function readProfile(dib: Buffer, infoSize: number): Uint8Array | undefined {
  if (infoSize < INFO_SIZE.v5 || !hasText(dib, COLOUR_SPACE_AT, EMBEDDED_PROFILE)) return undefined;
  const start = dib.readUInt32LE(PROFILE_AT);
  const length = dib.readUInt32LE(PROFILE_AT + 4);
  return length > 0 && start + length <= dib.length ? dib.subarray(start, start + length) : undefined;
}

export function readBitmap(bytes: Buffer): Bitmap {
  const file = new ByteReader(bytes, FORMAT, 'little');
  const pixelsAt = hasText(bytes, 0, 'BM') ? file.skip(10).u32() - FILE_HEADER_SIZE : 0;
  const dib = file.section(file.remaining);
  const infoSize = dib.u32();
  const { height, coloursUsed, ...fields } = readFields(dib.seek(0).bytes(infoSize));
  const { bits, compression } = fields;
  checkSize(FORMAT, { width: fields.width, height: Math.abs(height) });
  const masks = readMasks(dib, infoSize, bits, compression);

  const indexed = bits <= 8 && DEPTHS[compression] !== undefined;
  const entrySize = infoSize === INFO_SIZE.core ? 3 : 4;
  const tableSize = (coloursUsed || (indexed ? 2 ** bits : 0)) * entrySize;
  // Some writers leave the offset at zero, or forget the table in it. The pixels then follow the table.
  const offsetHolds = pixelsAt >= dib.position + (indexed ? entrySize : 0);
  const table = dib.section(offsetHolds ? Math.min(tableSize, pixelsAt - dib.position) : tableSize);
  if (offsetHolds) dib.seek(pixelsAt);
  return {
    ...fields,
    height: Math.abs(height),
    order: height < 0 ? 'top-down' : 'bottom-up',
    masks,
    palette: indexed ? readPalette(table, entrySize, bits) : [],
    icc: readProfile(dib.data, infoSize),
    pixels: dib.bytes(dib.remaining),
  };
}

import { damaged } from '../../base/errors.ts';
import type { Colour, Size } from '../../base/raster.ts';
import type { ByteReader } from '../../bytes/byte-reader.ts';
import type { Density } from '../../metadata/blocks.ts';
import { greyRamp } from '../../operations/grey-ramp.ts';
import { checkSize } from '../shared/sizes.ts';
import { readColourTable, systemPalette } from './colour-table.ts';

/** QuickTime's account of a compressed picture. */
export interface ImageDescription extends Size {
  /** The compressor's four-character code. */
  readonly compressor: string;
  readonly density?: Density;
  /** 0 where it is not known. */
  readonly dataSize: number;
  readonly bits: number;
  readonly palette?: readonly Colour[];
}

const FIXED_SIZE = 86;

/** A depth of 32 + n stands for n bits of grey, white first. */
const GREY_DEPTHS = 32;

/** Two fixed-point numbers. */
export function readResolution(reader: ByteReader): Density | undefined {
  const [x, y] = [reader.i32() / 65536, reader.i32() / 65536];
  return x > 0 && y > 0 ? { x, y } : undefined;
}

function readPalette(fields: ByteReader, depth: number, bits: number): readonly Colour[] | undefined {
  if (bits > 8) return undefined;
  const tableFollows = fields.i16() === 0 && fields.remaining > 0;
  if (tableFollows) return readColourTable(fields);
  if (depth > GREY_DEPTHS || bits === 1) return greyRamp(bits).reverse();
  return bits === 8 ? systemPalette() : undefined;
}

export function readImageDescription(reader: ByteReader): ImageDescription {
  const length = reader.u32();
  if (length < FIXED_SIZE) throw damaged(reader.format, 'its image description is too short');
  const fields = reader.section(length - 4);
  // The version, the vendor and the quality settings come before the size; the frame count and a name, after.
  const compressor = fields.latin1(4);
  const width = fields.skip(24).u16();
  const height = fields.u16();
  const density = readResolution(fields);
  const dataSize = fields.u32();
  const depth = fields.skip(34).u16();
  checkSize(reader.format, { width, height });
  const bits = depth > GREY_DEPTHS && depth <= GREY_DEPTHS + 8 ? depth - GREY_DEPTHS : depth;
  return { compressor, width, height, density, dataSize, bits, palette: readPalette(fields, depth, bits) };
}

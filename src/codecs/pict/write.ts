import type { Raster } from '../../base/raster.ts';
import { toFixedPoint } from '../../bytes/big-endian.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import type { Density, Embedded, MetadataBlocks } from '../../metadata/blocks.ts';
import { blocksOtherThan } from '../../metadata/blocks.ts';
import { SCREEN_DENSITY } from '../../metadata/density.ts';
import { packBits } from '../../packing/packbits.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import { gatherPlane } from '../../packing/planes.ts';
import { profileComments } from './comments.ts';
import { EXTENDED_HEADER, PREAMBLE_SIZE, VERSION_2 } from './header.ts';
import { MODE } from './ink.ts';
import { OP } from './opcodes.ts';
import { DISPUTED_ROWS, PACK_TYPE, PIXMAP_FLAG, SHORTEST_PACKED_ROW } from './pixmap.ts';

export const LARGEST_COORDINATE = 32_767;

/** A pixel map's row length has 14 bits, so a wider picture is written as strips side by side. */
const WIDEST_STRIP = 4088;

/** A longer row's packed size takes two bytes. */
const LONGEST_SHORT_ROW = 250;

/** The length, the frame, the version and the header opcode. */
const OPENING_SIZE = 40;
const DIRECT_PIXELS = 16;
const PLACEHOLDER_ADDRESS = 0xff;

/**
 * The width to store a strip at. Readers disagree on how the narrowest rows are stored, and on the size field of
 * rows near 250 bytes, so those get spare columns, which the source rectangle leaves out.
 */
function storedWidth(width: number, channels: number): number {
  const disputed = width * channels > DISPUTED_ROWS.above || width * 4 > LONGEST_SHORT_ROW;
  const fewestBytes = disputed ? LONGEST_SHORT_ROW + 1 : SHORTEST_PACKED_ROW;
  return Math.max(width, Math.ceil(fewestBytes / channels));
}

function writeStrip(file: ByteWriter, raster: Raster, left: number, right: number, density: Density): void {
  const { height, channels } = raster;
  const width = storedWidth(right - left, channels);
  const rowBytes = width * 4;
  file
    .u16(OP.directBits)
    .u32(PLACEHOLDER_ADDRESS)
    .u16(PIXMAP_FLAG | rowBytes, 0, 0, height, width, 0, PACK_TYPE.planes);
  file.u32(0, toFixedPoint(density.x), toFixedPoint(density.y)).u16(DIRECT_PIXELS, 32, channels, 8).zeros(12);
  file.u16(0, 0, height, right - left, 0, left, height, right, MODE.copy);
  const order = channels === 4 ? [3, 0, 1, 2] : [0, 1, 2];
  const planes = new Uint8Array(width * channels).fill(255);
  for (let y = 0; y < height; y++) {
    const row = rowOf(raster, y).subarray(left * channels, right * channels);
    for (const [i, c] of order.entries()) planes.set(gatherPlane(row, c, channels), i * width);
    const packed = packBits(planes);
    (rowBytes > LONGEST_SHORT_ROW ? file.u16(packed.length) : file.u8(packed.length)).bytes(packed);
  }
  file.align(2);
}

/** The length field holds only the low 16 bits. */
function withLength(file: Buffer): Buffer {
  file.writeUInt16BE((file.length - PREAMBLE_SIZE) & 0xffff, PREAMBLE_SIZE);
  return file;
}

export function writePict(raster: Raster, density = SCREEN_DENSITY): Uint8Array {
  const { width, height } = raster;
  const inPoints = (pixels: number, dpi: number): number =>
    Math.max(1, Math.min(LARGEST_COORDINATE, Math.round((pixels * SCREEN_DENSITY.x) / dpi)));
  const file = new ByteWriter()
    .zeros(PREAMBLE_SIZE)
    .u16(0, 0, 0, inPoints(height, density.y), inPoints(width, density.x));
  file
    .latin1(VERSION_2 + EXTENDED_HEADER)
    .u16(0)
    .u32(toFixedPoint(density.x), toFixedPoint(density.y))
    .u16(0, 0, height, width)
    .u32(0);
  file.u16(OP.clip, 10, 0, 0, height, width);
  for (let left = 0; left < width; left += WIDEST_STRIP) {
    writeStrip(file, raster, left, Math.min(width, left + WIDEST_STRIP), density);
  }
  return withLength(file.u16(OP.end).written);
}

/** Only the profile is embedded, since other programs look for nothing else in a PICT. */
export function embedInPict(file: Uint8Array, blocks: MetadataBlocks): Embedded {
  const dropped = blocksOtherThan(blocks, 'icc');
  if (!blocks.icc) return { bytes: file, dropped };
  const { before, after } = profileComments(blocks.icc);
  const start = PREAMBLE_SIZE + OPENING_SIZE;
  const parts = [file.subarray(0, start), ...before, file.subarray(start, -2), after, file.subarray(-2)];
  return { bytes: withLength(Buffer.concat(parts)), dropped };
}

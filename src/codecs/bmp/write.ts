import { LAYOUTS } from '../../base/layout.ts';
import { bytesOf, type Raster } from '../../base/raster.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import type { Embedded, MetadataBlocks } from '../../metadata/blocks.ts';
import { blocksOtherThan } from '../../metadata/blocks.ts';
import { dotsPerMetre } from '../../metadata/density.ts';
import { greyRamp } from '../../operations/grey-ramp.ts';
import { packBgr, packHighColour, packIndices } from '../../packing/pack-pixels.ts';
import { rowLength, rowOf } from '../../packing/pixel-formats.ts';
import type { EncodeSettings } from '../writer.ts';
import {
  COLOUR_SPACE_AT,
  COMPRESSIONS,
  EMBEDDED_PROFILE,
  FILE_HEADER_SIZE,
  INFO_SIZE,
  MASKS_888,
  PROFILE_AT,
} from './header.ts';

/** 'sRGB', stored as a little-endian number. */
const SRGB = 'BGRs';
const INTENT_AT = 108;
const PERCEPTUAL_INTENT = 4;

/** The layouts that a plain header cannot declare. */
const MASKS: Partial<Record<EncodeSettings['layout'], readonly number[]>> = {
  rgb565: [0xf800, 0x07e0, 0x001f, 0],
  rgba8: [...MASKS_888, 0xff000000],
};

function fileHeader(dibSize: number, pixelsAt: number): Buffer {
  return new ByteWriter('little').latin1('BM').u32(FILE_HEADER_SIZE + dibSize, 0, FILE_HEADER_SIZE + pixelsAt)
    .written;
}

/** Extends a shorter header, which keeps its fields. */
function asV5(info: Uint8Array, colourSpace: string): Buffer {
  const header = Buffer.concat([info], INFO_SIZE.v5);
  header.writeUInt32LE(INFO_SIZE.v5, 0);
  header.write(colourSpace, COLOUR_SPACE_AT, 'latin1');
  header.writeUInt32LE(PERCEPTUAL_INTENT, INTENT_AT);
  return header;
}

export function writeBmp(raster: Raster, { layout, density }: EncodeSettings): Uint8Array {
  const { width, height } = raster;
  const { channels, indexBits, packedBits } = LAYOUTS[layout];
  const bits = indexBits ?? (packedBits ? 16 : channels * 8);
  const palette = bits <= 8 ? (raster.palette ?? greyRamp(8)) : [];
  const masks = MASKS[layout];
  const stride = rowLength(width, bits, 4);
  const perMetre = [density?.x, density?.y].map((dpi = 0) => dotsPerMetre(dpi));
  const fields = new ByteWriter('little').u32(INFO_SIZE.info, width, height).u16(1, bits);
  fields.u32(
    COMPRESSIONS.indexOf(masks ? 'fields' : 'none'),
    stride * height,
    ...perMetre,
    palette.length,
    0,
  );
  const info = masks ? asV5(fields.u32(...masks).written, SRGB) : fields.written;

  const pixelsAt = info.length + palette.length * 4;
  const dibSize = pixelsAt + stride * height;
  const file = new ByteWriter('little', FILE_HEADER_SIZE + dibSize)
    .bytes(fileHeader(dibSize, pixelsAt))
    .bytes(info);
  for (const [red, green, blue] of palette) file.u8(blue, green, red, 0);
  for (let y = height - 1; y >= 0; y--) {
    const [row, target] = [rowOf(raster, y), file.reserve(stride)];
    if (bits <= 8) packIndices(row, bits, target);
    else if (packedBits) packHighColour(row, packedBits[1], target);
    else packBgr(row, channels, target);
  }
  return file.written;
}

/** A V5 header points to a profile after the pixels. BMP has no place for other metadata. */
export function embedInBmp(file: Uint8Array, blocks: MetadataBlocks): Embedded {
  const { icc } = blocks;
  if (!icc) return { bytes: file, dropped: blocksOtherThan(blocks) };
  const dib = bytesOf(file).subarray(FILE_HEADER_SIZE);
  const infoSize = dib.readUInt32LE(0);
  const info = asV5(dib.subarray(0, infoSize), EMBEDDED_PROFILE);
  const rest = dib.subarray(infoSize);
  const profileAt = info.length + rest.length;
  info.writeUInt32LE(profileAt, PROFILE_AT);
  info.writeUInt32LE(icc.length, PROFILE_AT + 4);
  const pixelsAt = bytesOf(file).readUInt32LE(10) - FILE_HEADER_SIZE + info.length - infoSize;
  return {
    bytes: Buffer.concat([fileHeader(profileAt + icc.length, pixelsAt), info, rest, icc]),
    dropped: blocksOtherThan(blocks, 'icc'),
  };
}

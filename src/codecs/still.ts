import { damaged } from '../base/errors.ts';
import { isGrey, type Size } from '../base/raster.ts';
import type { ByteReader } from '../binary/byte-reader.ts';
import { indexedPixels, type PixelFormat } from '../binary/pixel-formats.ts';
import { BLOCK_NAMES, type BlockName, type MetadataBlocks } from '../metadata/blocks.ts';
import { greyRamp } from '../operations/grey-ramp.ts';
import type { DecodeRequest, Header } from './codec.ts';

type Facts = Pick<Header, 'width' | 'height' | 'channels' | 'bitsPerPixel'> & Partial<Header>;

/** The header of a file with one upright picture, by default of 8-bit samples. */
export const stillHeader = (facts: Facts): Header => ({
  orientation: 1,
  frames: 1,
  sampleType: 'uint8',
  colourModel: isGrey(facts.channels) ? 'grey' : 'rgb',
  ...facts,
});

/** The format to decode with: for `DecodeRequest.indices`, one that gives a palette image's indices as greys. */
export const formatFor = (format: PixelFormat, { indices }: DecodeRequest): PixelFormat =>
  indices && format.indexed ? indexedPixels(format.bits, greyRamp(8)) : format;

export function checkSize(format: string, { width, height }: Size): void {
  if (width < 1 || height < 1) throw damaged(format, `its size is ${width} by ${height} pixels`);
}

/** Called before allocating, with the fewest bytes that could hold the pixels which a header declares. */
export function checkRoom(reader: ByteReader, fewestBytes: number): void {
  if (reader.remaining < fewestBytes) {
    throw damaged(reader.format, 'it is cut short, with too little data for its size');
  }
}

/** The names of the blocks that a format has no place for. */
export const blocksOtherThan = (blocks: MetadataBlocks, ...kept: BlockName[]): BlockName[] =>
  BLOCK_NAMES.filter((name) => blocks[name] && !kept.includes(name));

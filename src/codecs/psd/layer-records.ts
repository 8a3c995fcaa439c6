import type { Size } from '../../base/raster.ts';
import type { ByteReader } from '../../bytes/byte-reader.ts';
import { readLength } from './document.ts';
import { readBlocks } from './layer-section.ts';

export const CHANNEL = { transparency: -1, mask: -2 } as const;
export const NORMAL_BLENDING = '8BIMnorm';

const HIDDEN = 2;
const MASK_FLAGS = { disabled: 2 } as const;
const PLAIN_MASK_SIZE = 20;

/** The blending range that lets every level through. */
const FULL_RANGE = Buffer.from([0, 0, 255, 255]);

/** On the canvas, which it may reach beyond. */
export interface Box extends Size {
  readonly top: number;
  readonly left: number;
}

interface Mask extends Box {
  /** The mask's value outside its box, from 0 to 255. */
  readonly beyond: number;
  /** The mask has no density, feathering or vector part. */
  readonly plain: boolean;
}

export interface Layer extends Box {
  readonly blending: string;
  /** From 0 to 255. */
  readonly opacity: number;
  readonly clipped: boolean;
  readonly hidden: boolean;
  readonly hasBlendingRanges: boolean;
  readonly mask?: Mask;
  readonly blocks: ReadonlyMap<string, Buffer>;
  /** The layer's data by channel number. Each starts with its compression method. */
  readonly planes: ReadonlyMap<number, Buffer>;
}

function readBox(reader: ByteReader): Box {
  const top = reader.i32();
  const left = reader.i32();
  const bottom = reader.i32();
  const right = reader.i32();
  return { top, left, width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
}

function readMask(fields: ByteReader): Mask | undefined {
  if (fields.remaining === 0) return undefined;
  const [box, beyond, flags] = [readBox(fields), fields.u8(), fields.u8()];
  const plain = fields.data.length === PLAIN_MASK_SIZE && flags <= MASK_FLAGS.disabled + 1;
  return plain && flags & MASK_FLAGS.disabled ? undefined : { ...box, beyond, plain };
}

function readRecord(reader: ByteReader, large: boolean) {
  const box = readBox(reader);
  const lengths = Array.from({ length: reader.u16() }, () => [reader.i16(), readLength(reader, large)]);
  const blending = reader.latin1(8);
  const [opacity, clipping, flags] = reader.bytes(4);
  const extra = reader.section(reader.u32());
  const mask = readMask(extra.section(extra.u32()));
  const ranges = extra.bytes(extra.u32());
  // The name and its length byte are padded to a multiple of four.
  const blocks = readBlocks(extra.skip(extra.u8() | 3), large);
  const hasBlendingRanges = ranges.some((level, i) => level !== FULL_RANGE[i % 4]);
  const [clipped, hidden] = [clipping > 0, (flags & HIDDEN) > 0];
  return { ...box, blending, opacity, clipped, hidden, hasBlendingRanges, mask, blocks, lengths };
}

/** Bottom layer first. All the records come before any pixels. */
export const readLayers = (reader: ByteReader, count: number, large: boolean): Layer[] =>
  Array.from({ length: count }, () => readRecord(reader, large)).map(({ lengths, ...record }) => ({
    ...record,
    planes: new Map(lengths.map(([id, length]) => [id, reader.bytes(length)])),
  }));

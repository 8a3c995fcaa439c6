import { ByteReader } from '../../bytes/byte-reader.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import {
  colourTable,
  GIF_EXTENSION,
  GIF_IMAGE,
  GIF_TRAILER,
  gifBlocks,
  skipSubBlocks,
} from '../../containers/gif-blocks.ts';
import { DISPOSAL, type Patch } from '../shared/play.ts';

/** The extension that names a frame's clear index, and the places of its fields. */
export const CONTROL = { label: 0xf9, flags: 2, clearIndex: 5, hasClearIndex: 1 };

/** The disposal for each of GIF's numbers. Browsers treat 4 as 3, as an early draft had it. */
const DISPOSALS = [DISPOSAL.none, DISPOSAL.none, DISPOSAL.background, DISPOSAL.previous, DISPOSAL.previous];

/** A frame as it is stored. Its bytes are views of the file. */
export interface GifFrame extends Patch {
  readonly table?: Buffer;
  /** Its control extension, if that names a clear index. */
  readonly control?: Buffer;
  /** The frame's bytes from its descriptor's flags on. */
  readonly rest: Buffer;
}

/** Throws on reaching a block that is cut short. */
export function* gifFrames(file: Buffer): Generator<GifFrame> {
  let control: Buffer | undefined;
  for (const block of gifBlocks(file)) {
    if (block.kind === 'extension') {
      if (block.bytes[0] === CONTROL.label) control = block.bytes;
      continue;
    }
    const reader = new ByteReader(block.bytes, 'GIF', 'little');
    const left = reader.u16();
    const top = reader.u16();
    const width = reader.u16();
    const height = reader.u16();
    const flags = control?.[CONTROL.flags] ?? 0;
    yield {
      left,
      top,
      width,
      height,
      disposal: DISPOSALS[(flags >> 2) & 7] ?? DISPOSAL.none,
      blends: true,
      table: block.colourTable,
      control: flags & CONTROL.hasClearIndex ? control : undefined,
      rest: reader.bytes(reader.remaining),
    };
    control = undefined;
  }
}

const HAS_TABLE = 0x80;
const INTERLACED = 0x40;

/** A still GIF of one frame's own rectangle. */
export function fileOfFrame({ width, height, table, control, rest }: GifFrame): Buffer {
  const reader = new ByteReader(rest, 'GIF');
  const flags = reader.u8();
  colourTable(reader, flags);
  const start = reader.position;
  skipSubBlocks(reader.skip(1));
  const file = new ByteWriter('little').latin1('GIF89a').u16(width, height);
  file.u8(table ? HAS_TABLE | (Math.log2(table.length / 3) - 1) : 0, 0, 0).bytes(table ?? new Uint8Array());
  if (control) file.u8(GIF_EXTENSION).bytes(control);
  file
    .u8(GIF_IMAGE)
    .u16(0, 0, width, height)
    .u8(flags & INTERLACED);
  return file.bytes(rest.subarray(start, reader.position)).u8(GIF_TRAILER).written;
}

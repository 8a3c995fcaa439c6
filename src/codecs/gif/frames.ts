import { ByteReader } from '../../bytes/byte-reader.ts';
import { colourTable, gifBlocks } from '../../containers/gif-blocks.ts';
import { DISPOSAL, type Patch } from '../shared/play.ts';

/** The extension that names a frame's clear index, and the places of its fields. */
export const CONTROL = { label: 0xf9, flags: 2, clearIndex: 5, hasClearIndex: 1 };

export const INTERLACED = 0x40;

/** The first row and the step of each of an interlaced frame's passes. */
const PASSES = [
  [0, 8],
  [4, 8],
  [2, 4],
  [1, 2],
];

/** A frame's rows in the order in which they are stored. */
export function* storedOrder(height: number, interlaced?: boolean): Generator<number> {
  for (const [first, step] of interlaced ? PASSES : [[0, 1]])
    for (let y = first; y < height; y += step) yield y;
}

/** The disposal for each of GIF's numbers. Browsers treat 4 as 3, as an early draft had it. */
const DISPOSALS = [DISPOSAL.none, DISPOSAL.none, DISPOSAL.background, DISPOSAL.previous, DISPOSAL.previous];

/** A frame as it is stored. Its bytes are views of the file. */
export interface GifFrame extends Patch {
  readonly table?: Buffer;
  /** Its control extension, if that names a clear index. */
  readonly control?: Buffer;
  readonly interlaced: boolean;
  /** The file from the frame's compressed pixels on. */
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
    const ownFlags = reader.u8();
    colourTable(reader, ownFlags);
    const flags = control?.[CONTROL.flags] ?? 0;
    yield {
      left,
      top,
      width,
      height,
      disposal: DISPOSALS[(flags >> 2) & 7] ?? DISPOSAL.none,
      blends: (flags & CONTROL.hasClearIndex) !== 0,
      interlaced: (ownFlags & INTERLACED) !== 0,
      table: block.colourTable,
      control: flags & CONTROL.hasClearIndex ? control : undefined,
      rest: reader.bytes(reader.remaining),
    };
    control = undefined;
  }
}

import { damaged } from '../base/errors.ts';
import { latin1, uint32s } from '../bytes/big-endian.ts';
import { ByteReader } from '../bytes/byte-reader.ts';

/** A box of the ISO base media file format, which HEIC and AVIF are built from. */
export interface Box {
  readonly type: string;
  readonly data: Buffer;
}

const HEADER_SIZE = 8;
/** Item numbers have 16 bits in all but exotic files, so no sound list of boxes is longer. */
const MAX_BOXES = 0x10000;

/** The boxes that stand side by side in `bytes`. One that is cut short gives what there is of it. */
export function readBoxes(bytes: Uint8Array): Box[] {
  const reader = new ByteReader(bytes, 'HEIF');
  const boxes: Box[] = [];
  while (reader.remaining >= HEADER_SIZE && boxes.length < MAX_BOXES) {
    const start = reader.position;
    const [shortSize, type] = [reader.u32(), reader.latin1(4)];
    const size = shortSize === 1 && reader.remaining >= 8 ? reader.u64() : shortSize || bytes.length;
    const length = start + size - reader.position;
    if (length < 0) break;
    boxes.push({ type, data: reader.bytes(Math.min(length, reader.remaining)) });
  }
  return boxes;
}

export const findBox = (boxes: readonly Box[], type: string): Buffer | undefined =>
  boxes.find((box) => box.type === type)?.data;

export function requireBox(boxes: readonly Box[], type: string): Buffer {
  const data = findBox(boxes, type);
  if (!data) throw damaged('HEIF', `it has no ${type} box`);
  return data;
}

export function writeBox(type: string, ...parts: readonly Uint8Array[]): Buffer {
  const size = parts.reduce((sum, part) => sum + part.length, HEADER_SIZE);
  return Buffer.concat([uint32s(size), latin1(type), ...parts]);
}

export const writeFullBox = (type: string, version: number, flags: number, ...parts: Uint8Array[]): Buffer =>
  writeBox(type, uint32s(version * 2 ** 24 + flags), ...parts);

export const rewritten = ({ type, data }: Box): Buffer => writeBox(type, data);

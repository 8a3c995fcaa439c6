import { damaged } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { latin1, uint32s } from '../../bytes/big-endian.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { PNG_SIGNATURE, type PngChunk, writePngChunk } from '../../containers/png-chunks.ts';
import type { Patch } from '../shared/play.ts';

// The animation chunks of the PNG specification's third edition.

export interface ApngFrame extends Patch {
  readonly delay: number;
  readonly data: Uint8Array[];
}

export interface Apng {
  readonly frames: readonly ApngFrame[];
  readonly loop: number;
  /** A still PNG of one frame's own rectangle. */
  fileOf(frame: ApngFrame): Buffer;
}

const FRAME_CONTROL_BYTES = 26;
const SEQUENCE_NUMBER_BYTES = 4;

function readFrame(control: Uint8Array): ApngFrame {
  const reader = new ByteReader(control, 'PNG').skip(SEQUENCE_NUMBER_BYTES);
  const width = reader.u32();
  const height = reader.u32();
  const left = reader.u32();
  const top = reader.u32();
  const delay = Math.round((1000 * reader.u16()) / (reader.u16() || 100));
  return { width, height, left, top, delay, disposal: reader.u8(), blends: reader.u8() === 1, data: [] };
}

const fits = ({ left, top, width, height, data }: ApngFrame, canvas: Size): boolean =>
  data.length > 0 && width * height > 0 && left + width <= canvas.width && top + height <= canvas.height;

/**
 * Gives undefined for a still picture. It does the same for a complete file whose animation breaks the rules, because
 * the specification has decoders show the ordinary picture then.
 */
export function readApng(chunks: readonly PngChunk[], canvas: Size): Apng | undefined {
  const shared = new Map<string, Uint8Array>();
  const frames: ApngFrame[] = [];
  const numbers: number[] = [];
  let hiddenPicture = false;
  for (const { type, data } of chunks) {
    if (type === 'IDAT' && !shared.has('acTL')) return undefined;
    if (['IHDR', 'PLTE', 'tRNS', 'acTL', 'IEND'].includes(type)) shared.set(type, data);
    if (type === 'fcTL' || type === 'fdAT') numbers.push(new ByteReader(data, 'PNG').u32());
    if (type === 'fcTL' && data.length === FRAME_CONTROL_BYTES) frames.push(readFrame(data));
    // An ordinary picture that comes before any frame control is no part of the animation.
    if (type === 'IDAT' && frames.length === 0) hiddenPicture = true;
    if (type === 'IDAT') frames.at(-1)?.data.push(data);
    if (type === 'fdAT') frames.at(-1)?.data.push(data.subarray(SEQUENCE_NUMBER_BYTES));
  }
  const [header, control] = [shared.get('IHDR'), shared.get('acTL')];
  if (!header || control?.length !== 8) return undefined;
  if (!shared.has('IEND')) throw damaged('PNG', 'its animation is cut short');
  const reader = new ByteReader(control, 'PNG');
  const [count, loop] = [reader.u32(), reader.u32()];
  if (count !== frames.length || count < (hiddenPicture ? 1 : 2)) return undefined;
  if (numbers.some((number, i) => number !== i) || !frames.every((frame) => fits(frame, canvas)))
    return undefined;
  const colourChunks = [...shared].filter(([type]) => type === 'PLTE' || type === 'tRNS');
  const fileOf = ({ width, height, data }: ApngFrame) =>
    Buffer.concat([
      latin1(PNG_SIGNATURE),
      writePngChunk('IHDR', Buffer.concat([uint32s(width, height), header.subarray(8)])),
      ...colourChunks.map(([type, chunk]) => writePngChunk(type, chunk)),
      writePngChunk('IDAT', Buffer.concat(data)),
      writePngChunk('IEND', new Uint8Array()),
    ]);
  return { frames, loop, fileOf };
}

import { crc32 } from 'node:zlib';
import { TruesizeError } from '../base/errors.ts';
import { ByteReader } from './byte-reader.ts';

export const PNG_SIGNATURE = '\x89PNG\r\n\x1a\n';

export interface PngChunk {
  readonly type: string;
  readonly data: Uint8Array;
  /** Where the chunk's length field stands in the file. */
  readonly offset: number;
}

const CHUNK_OVERHEAD = 12;

/** An empty chunk costs far more to list than to store. At libpng's 8 KiB each, this many hold 4 GiB. */
const MAX_CHUNKS = 2 ** 19;

/** The decoder spends far longer again on a warning for each repeated or misplaced chunk, and cannot be stopped. */
const MAX_OTHER_CHUNKS = 10_000;
const PIXEL_CHUNKS = ['IDAT', 'fdAT', 'fcTL'];

/** The chunks up to IEND, or as far as they are whole: judging damage is the decoder's job. */
export function pngChunks(file: Uint8Array): PngChunk[] {
  const reader = new ByteReader(file, 'PNG').skip(PNG_SIGNATURE.length);
  const chunks: PngChunk[] = [];
  for (let others = 0; reader.remaining >= CHUNK_OVERHEAD && chunks.at(-1)?.type !== 'IEND'; reader.skip(4)) {
    const [offset, length, type] = [reader.position, reader.u32(), reader.latin1(4)];
    if (length + 4 > reader.remaining) break;
    chunks.push({ type, data: reader.bytes(length), offset });
    if (!PIXEL_CHUNKS.includes(type)) others++;
    if (chunks.length > MAX_CHUNKS || others > MAX_OTHER_CHUNKS) {
      const limits = `${MAX_CHUNKS} chunks, or ${MAX_OTHER_CHUNKS} that hold no pixels`;
      throw new TruesizeError('too_costly', `The PNG file has more than ${limits}.`);
    }
  }
  return chunks;
}

export function writePngChunk(type: string, data: Uint8Array): Buffer {
  const chunk = Buffer.alloc(data.length + CHUNK_OVERHEAD);
  chunk.writeUInt32BE(data.length);
  chunk.write(type, 4, 'latin1');
  chunk.set(data, 8);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

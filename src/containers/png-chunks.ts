import { crc32 } from 'node:zlib';
import { ByteReader } from '../bytes/byte-reader.ts';
import { checkCount } from '../bytes/count.ts';

export const PNG_SIGNATURE = '\x89PNG\r\n\x1a\n';

export interface PngChunk {
  readonly type: string;
  readonly data: Uint8Array;
  /** Where the chunk's length field stands in the file. */
  readonly offset: number;
}

const CHUNK_OVERHEAD = 12;

/** Encoders put 8 KiB or more in a chunk, or at worst a row or a frame. */
const mostChunksIn = ({ length }: Uint8Array): number => 2 ** 16 + Math.floor(length / 1024);

/** The decoder spends long on a warning for each repeated or misplaced chunk, and cannot be stopped. */
const MAX_OTHER_CHUNKS = 10_000;
const PIXEL_CHUNKS = ['IDAT', 'fdAT', 'fcTL'];

/** The chunks up to IEND, or as far as they are whole: judging damage is the decoder's job. */
export function pngChunks(file: Uint8Array): PngChunk[] {
  const reader = new ByteReader(file, 'PNG').skip(PNG_SIGNATURE.length);
  const chunks: PngChunk[] = [];
  for (let others = 0; reader.remaining >= CHUNK_OVERHEAD && chunks.at(-1)?.type !== 'IEND'; reader.skip(4)) {
    const offset = reader.position;
    const length = reader.u32();
    const type = reader.latin1(4);
    if (length + 4 > reader.remaining) break;
    chunks.push({ type, data: reader.bytes(length), offset });
    checkCount('PNG', chunks.length, mostChunksIn(file), 'chunks');
    if (!PIXEL_CHUNKS.includes(type)) checkCount('PNG', ++others, MAX_OTHER_CHUNKS, 'chunks without pixels');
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

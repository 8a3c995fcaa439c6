import { ByteReader } from '../bytes/byte-reader.ts';
import { checkCount } from '../bytes/count.ts';

export interface RiffChunk {
  readonly type: string;
  readonly data: Buffer;
}

const FILE_HEADER_SIZE = 12;
const CHUNK_HEADER_SIZE = 8;

/** A frame of a WebP animation is one chunk. */
const MAX_CHUNKS = 2 ** 16;

/** A RIFF file's top-level chunks, as far as they are whole. */
export function* riffChunks(file: Uint8Array): Generator<RiffChunk> {
  const reader = new ByteReader(file, 'RIFF', 'little').skip(FILE_HEADER_SIZE);
  for (let count = 1; reader.remaining >= CHUNK_HEADER_SIZE; count++) {
    checkCount('RIFF', count, MAX_CHUNKS, 'chunks');
    const [type, length] = [reader.latin1(4), reader.u32()];
    if (length > reader.remaining) return;
    yield { type, data: reader.bytes(length) };
    reader.skip(Math.min(length % 2, reader.remaining));
  }
}

function chunkHeader(type: string, length: number): Buffer {
  const header = Buffer.alloc(CHUNK_HEADER_SIZE);
  header.write(type, 'latin1');
  header.writeUInt32LE(length, 4);
  return header;
}

/** Each chunk's header, data and padding, in order. */
export const chunkParts = (chunks: readonly RiffChunk[]): Buffer[] =>
  chunks.flatMap(({ type, data }) => [chunkHeader(type, data.length), data, Buffer.alloc(data.length % 2)]);

export function writeRiff(form: string, chunks: readonly RiffChunk[]): Buffer {
  const body = chunkParts(chunks);
  const length = body.reduce((sum, part) => sum + part.length, form.length);
  return Buffer.concat([chunkHeader('RIFF', length), Buffer.from(form, 'latin1'), ...body]);
}

import { uint32s } from '../../bytes/big-endian.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { type PngChunk, pngChunks, writePngChunk } from '../../containers/png-chunks.ts';
import type { Density } from '../../metadata/blocks.ts';
import { dotsPerInch, dotsPerMetre, tagDensity } from '../../metadata/density.ts';

const METRES = 1;

/** Throws if the chunk is cut short. */
export function readDensity(chunks: readonly PngChunk[]): Density | undefined {
  for (const { type, data } of chunks) {
    if (type === 'IDAT') break;
    if (type !== 'pHYs') continue;
    const reader = new ByteReader(data, 'PNG');
    const [x, y, unit] = [reader.u32(), reader.u32(), reader.u8()];
    return unit === METRES ? tagDensity(dotsPerInch(x), dotsPerInch(y)) : undefined;
  }
  return undefined;
}

export const densityChunk = ({ x, y }: Density): Buffer =>
  writePngChunk('pHYs', Buffer.concat([uint32s(dotsPerMetre(x), dotsPerMetre(y)), Uint8Array.of(METRES)]));

/** Replaces the density that sharp always writes, which for raw samples is a meaningless pixel per millimetre. */
export function withDensity(file: Buffer, density?: Density): Buffer {
  const parts: Uint8Array[] = [];
  let [from, inDensity] = [0, false];
  for (const { type, offset } of pngChunks(file)) {
    if (!inDensity) parts.push(file.subarray(from, offset));
    [from, inDensity] = [offset, type === 'pHYs'];
    if (type === 'IDAT') break;
  }
  return Buffer.concat([...parts, ...(density ? [densityChunk(density)] : []), file.subarray(from)]);
}

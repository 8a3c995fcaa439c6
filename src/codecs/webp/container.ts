import type { Size } from '../../base/raster.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import type { RiffChunk } from '../../containers/riff-chunks.ts';
import { chunkParts, writeRiff } from '../../containers/riff-chunks.ts';
import type { Rectangle } from '../shared/changes.ts';

// WebP's RIFF container (RFC 9649, section 2).

/** Bits of the VP8X chunk's flags. */
export const ALPHA_FLAG = 0x10;
export const ANIMATION_FLAG = 0x02;

const MOST_DURATION = 2 ** 24 - 1;
export const MOST_LOOPS = 2 ** 16 - 1;
/** In a frame's flags: it replaces its rectangle, instead of being laid over it. */
const REPLACES = 0x02;

function uint24s(...values: number[]): Buffer {
  const bytes = Buffer.alloc(3 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUIntLE(value, 3 * i, 3);
  return bytes;
}

const hasAlphaChunk = (chunks: readonly RiffChunk[]): boolean => chunks.some(({ type }) => type === 'ALPH');

const extendedHeader = ({ width, height }: Size, flags: number): RiffChunk => ({
  type: 'VP8X',
  data: Buffer.concat([Uint8Array.of(flags, 0, 0, 0), uint24s(width - 1, height - 1)]),
});

export const stillFile = (size: Size, chunks: readonly RiffChunk[]): Buffer =>
  writeRiff('WEBP', hasAlphaChunk(chunks) ? [extendedHeader(size, ALPHA_FLAG), ...chunks] : chunks);

export interface StoredFrame extends Rectangle {
  readonly chunks: readonly RiffChunk[];
  readonly blends: boolean;
  /** In milliseconds. */
  duration: number;
}

function frameChunk({ left, top, width, height, duration, blends, chunks }: StoredFrame): RiffChunk {
  const fields = uint24s(left / 2, top / 2, width - 1, height - 1, Math.min(MOST_DURATION, duration));
  return {
    type: 'ANMF',
    data: Buffer.concat([fields, Uint8Array.of(blends ? 0 : REPLACES), ...chunkParts(chunks)]),
  };
}

export function animatedFile(size: Size, frames: readonly StoredFrame[], loop: number): Buffer {
  const alpha = frames.some(({ chunks }) => hasAlphaChunk(chunks)) ? ALPHA_FLAG : 0;
  // The background is clear.
  const settings = new ByteWriter('little').u32(0).u16(Math.min(MOST_LOOPS, loop)).written;
  return writeRiff('WEBP', [
    extendedHeader(size, ANIMATION_FLAG | alpha),
    { type: 'ANIM', data: settings },
    ...frames.map(frameChunk),
  ]);
}

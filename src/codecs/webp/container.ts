import type { Size } from '../../base/raster.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import type { RiffChunk } from '../../containers/riff-chunks.ts';
import { chunkParts, writeRiff } from '../../containers/riff-chunks.ts';
import { ALPHA_FLAG, ANIMATION_FLAG, extendedHeader, uint24s } from '../../containers/webp-header.ts';
import type { Rectangle } from '../shared/changes.ts';

// WebP's RIFF container (RFC 9649, section 2).

const MOST_DURATION = 2 ** 24 - 1;
export const MOST_LOOPS = 2 ** 16 - 1;
/** In a frame's flags: it replaces its rectangle, instead of being laid over it. */
const REPLACES = 0x02;

const hasAlphaChunk = (chunks: readonly RiffChunk[]): boolean => chunks.some(({ type }) => type === 'ALPH');

const headerChunk = (size: Size, flags: number): RiffChunk => ({
  type: 'VP8X',
  data: extendedHeader(size, flags),
});

export const stillFile = (size: Size, chunks: readonly RiffChunk[]): Buffer =>
  writeRiff('WEBP', hasAlphaChunk(chunks) ? [headerChunk(size, ALPHA_FLAG), ...chunks] : chunks);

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
    headerChunk(size, ANIMATION_FLAG | alpha),
    { type: 'ANIM', data: settings },
    ...frames.map(frameChunk),
  ]);
}

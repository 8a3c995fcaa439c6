import type { Raster } from '../base/raster.ts';
import type { Spool } from '../base/rows.ts';
import type { SourceImage } from '../codecs/codec.ts';
import { decodedBytes } from './plan/memory.ts';
import type { Plan } from './plan/plan.ts';

/** Decoded pixels. Only the core reads those that are in a file. */
export type Frame = Raster | Spool;

export interface Decoded {
  readonly frames: Frame[];
  close?(): void;
}

/** From this size the C library maps fresh pages for every buffer, which costs as much as a file does. */
const LEAST_SPOOLED_BYTES = 32 * 2 ** 20;

/** Where the output is about as large as the source, it is the output that sets the peak. */
function paysToSpool({ header }: SourceImage, { decoding, geometry: { resized } }: Plan): boolean {
  if (decoding.shrink || decoding.allFrames || decodedBytes(header) < LEAST_SPOOLED_BYTES) return false;
  return 2 * resized.width * resized.height <= header.width * header.height;
}

export async function decodeFrames(image: SourceImage, plan: Plan): Promise<Decoded> {
  const file = paysToSpool(image, plan) ? await image.spool?.() : undefined;
  return file ? { frames: [file.spool], close: file.close } : { frames: await image.decode(plan.decoding) };
}

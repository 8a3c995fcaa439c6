import type { Raster } from '../base/raster.ts';
import type { RowStream, Spool } from '../base/rows.ts';
import type { Stopwatch } from '../base/stopwatch.ts';
import type { SourceImage, Streams } from '../codecs/codec.ts';
import type { PlanarImage } from '../resample/planes/image.ts';
import type { Decoding } from './plan/decoding.ts';
import { decodedBytes } from './plan/memory.ts';
import type { Plan } from './plan/plan.ts';

/** A source picture, in memory, in a file or still to be decoded. Only the core reads any but the first kind. */
export type Frame = Raster | Spool | RowStream | PlanarImage;

export interface Decoded {
  readonly frames: Frame[];
  close?(): void;
}

/** From this size the C library maps fresh pages for every buffer, which costs as much as a file does. */
const LEAST_SPOOLED_BYTES = 32 * 2 ** 20;

/** Where the output is about as large as the source, it is the output that sets the peak. */
function paysToSpool({ header }: SourceImage, { decoding, axes }: Plan): boolean {
  if (decoding.shrink || decoding.allFrames || decodedBytes(header) < LEAST_SPOOLED_BYTES) return false;
  return 2 * axes.x.size * axes.y.size <= header.width * header.height;
}

/** A stream is decoded in the middle of resampling, and its time is still told apart. */
function timedStream({ rows, planes }: Streams, { stream }: Decoding, watch: Stopwatch): Frame | undefined {
  function timed<T>(open: () => () => T): () => T {
    const next = watch.timeWithin('decode', open);
    return () => watch.timeWithin('decode', next);
  }
  if (stream === 'planes' && planes)
    return { ...planes, openBands: (layouts) => timed(() => planes.openBands(layouts)) };
  return stream === 'rows' && rows ? { ...rows, openRows: () => timed(rows.openRows) } : undefined;
}

export async function decodeFrames(image: SourceImage, plan: Plan, watch: Stopwatch): Promise<Decoded> {
  const stream = timedStream(image.streams ?? {}, plan.decoding, watch);
  if (stream) return { frames: [stream] };
  const file = paysToSpool(image, plan) ? await image.spool?.() : undefined;
  return file ? { frames: [file.spool], close: file.close } : { frames: await image.decode(plan.decoding) };
}

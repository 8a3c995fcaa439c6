import type { Stopwatch } from '../../base/stopwatch.ts';
import type { Offers, PlanarSource, SourceImage } from '../../codecs/reader.ts';
import { DecoderDeclined } from '../../codecs/shared/declined.ts';
import type { Job } from '../host.ts';
import type { Frame } from './frames.ts';
import { Frames } from './frames.ts';
import type { Path } from './path.ts';
import { partOf } from './remembered.ts';

class SpoolFailed extends Error {}

/** A stream is decoded in the middle of resampling, and this still counts that time as decoding. */
function timed<T>(watch: Stopwatch, open: () => () => T): () => T {
  const next = watch.timeWithin('decode', open);
  return () => watch.timeWithin('decode', next);
}

function timedPlanes(watch: Stopwatch, planes: PlanarSource): PlanarSource {
  const { load } = planes;
  return {
    ...planes,
    load: load && ((...given) => watch.awaitWithin('decode', () => load(...given))),
    openBands: (layouts) => timed(watch, () => planes.openBands(layouts)),
  };
}

async function* decodeByPath(
  image: SourceImage,
  path: Path,
  animated: boolean,
  { host, limits, watch }: Job,
): AsyncGenerator<Frame> {
  // A path is only ever chosen from what the source offers.
  const { planes, rows, spool, shrunk, drawing } = (image.offers ?? {}) as Required<Offers>;
  host.notePath?.(path.name);
  switch (path.name) {
    case 'planes':
    case 'planes-to-rgb':
      return yield { kind: 'planes', planes: timedPlanes(watch, planes) };
    case 'rows':
      return yield { kind: 'rows', rows: { ...rows, openRows: () => timed(watch, rows.openRows) } };
    case 'spool': {
      const file = await spool.open();
      if (!file) throw new SpoolFailed();
      try {
        return yield { kind: 'spool', spool: file.spool };
      } finally {
        file.close();
      }
    }
    case 'shrunk':
      return yield { kind: 'raster', raster: await shrunk(path.factor), shrink: path.factor };
    case 'rendition':
      return yield { kind: 'raster', raster: await path.size.decode() };
    case 'drawing':
      return yield { kind: 'raster', raster: await drawing.draw(path.size, limits.maxMemory) };
    case 'frames':
      if (animated && image.frames)
        for await (const raster of image.frames()) yield { kind: 'raster', raster };
      else
        yield {
          kind: 'raster',
          raster: await image.decode({ onDeclined: () => host.notePath?.('declined') }),
        };
  }
}

/** The source's frames on a path: all of them if `animated`, and else the chosen page. Nothing is decoded yet. */
export const decodeFrames = (image: SourceImage, path: Path, animated: boolean, job: Job): Frames =>
  new Frames(decodeByPath(image, path, animated, job), animated ? undefined : partOf(path));

/**
 * Runs `work`, which probes, plans and runs. If the source turns out unable to give what it offered, that offer is
 * withdrawn and the work starts again, so that the new plan reserves what the other path needs.
 */
export async function withFallback<T>(
  image: SourceImage,
  { host }: Job,
  work: (image: SourceImage) => Promise<T>,
): Promise<T> {
  for (let offers = image.offers; ; ) {
    try {
      return await work({ ...image, offers });
    } catch (error) {
      if (error instanceof SpoolFailed) offers = { ...offers, spool: undefined };
      else if (error instanceof DecoderDeclined && (offers?.planes || offers?.rows)) {
        host.notePath?.('declined');
        offers = { ...offers, planes: undefined, rows: undefined };
      } else throw error;
    }
  }
}

import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import type { Raster } from '../../src/base/raster.ts';
import { detectCodec } from '../../src/codecs/registry.ts';
import { transform } from '../../src/library/jobs.ts';
import { withChannels } from '../../src/operations/convert.ts';

/** A usual size on a web page. */
const SIDE = 720;

export interface Picture {
  /** The name of its folder, such as photographs or drawings. */
  readonly kind: string;
  readonly raster: Raster;
}

export async function decodeToRgb(file: Uint8Array): Promise<Raster> {
  const bytes = Buffer.from(file);
  const image = await detectCodec(bytes).reader.open(bytes, 0);
  return withChannels(await image.decode(), 3);
}

/** Runs as many at a time as there are cores. */
export async function inParallel<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const [results, queue] = [[] as R[], items.entries()];
  const run = async () => {
    for (const [i, item] of queue) results[i] = await work(item);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, run));
  return results;
}

/** Every file in the folders, as opaque RGB. */
export function picturesIn(folders: readonly string[]): Promise<Picture[]> {
  const files = folders.flatMap((folder) =>
    readdirSync(folder)
      .sort()
      .map((name) => ({ folder, name })),
  );
  return inParallel(files, async ({ folder, name }) => {
    const options = {
      width: SIDE,
      height: SIDE,
      fit: 'inside',
      enlarge: false,
      codec: 'raw',
      bits: 24,
      page: 1,
    };
    const { bytes, width, height } = await transform(readFileSync(join(folder, name)), options);
    return { kind: basename(folder), raster: { data: bytes, width, height, channels: 3 } };
  });
}

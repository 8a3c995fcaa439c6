import { closeSync, openSync } from 'node:fs';
import { attempt } from '../base/attempt.ts';
import { collectGarbage } from '../base/garbage.ts';
import { bytesOf, type Raster } from '../base/raster.ts';
import { rowsInFile, rowsOf } from '../base/rows.ts';
import { writeAt } from '../base/stored-file.ts';
import type { Host, KeptPictures } from '../pipeline/host.ts';
import type { FromWorker, KeptFile, KeptLayout } from './messages.ts';

// The worker's side of what jobs keep for later ones. It lies in this worker's memory, and in a file that all can read.

const inMemory = new Map<string, KeptPictures & { readonly bytes: number }>();

export function forget(key: string): void {
  const bytes = inMemory.get(key)?.bytes ?? 0;
  inMemory.delete(key);
  collectGarbage(bytes, true);
}

export const keptBytes = (): number => [...inMemory.values()].reduce((sum, { bytes }) => sum + bytes, 0);

function store(descriptor: number, facts: unknown, rasters: readonly Raster[]): KeptLayout {
  let end = 0;
  const pictures = rasters.map((raster) => {
    const { width, height, channels, type } = rowsOf(raster);
    const offset = end;
    writeAt(descriptor, bytesOf(raster.data), offset);
    end += raster.data.byteLength;
    return { width, height, channels, type, offset };
  });
  return { facts, pictures };
}

/** Gives one job its access, which it must close. The job does without a file that it cannot open or write. */
export function openKept(
  file: KeptFile | undefined,
  send: (message: FromWorker) => void,
): NonNullable<Host['kept']> & { close(): void } {
  const descriptor = file && attempt(() => openSync(file.path, 'r+'));

  function fromFile(): KeptPictures | undefined {
    if (descriptor === undefined || !file?.layout) return undefined;
    const { facts, pictures } = file.layout;
    return { facts, pictures: pictures.map((picture) => rowsInFile({ ...picture, descriptor })) };
  }

  return {
    get: (key) => inMemory.get(key) ?? fromFile(),
    set(key, facts, rasters) {
      const bytes = rasters.reduce((sum, { data }) => sum + data.byteLength, 0);
      const hasRoom = descriptor !== undefined && bytes <= (file?.room ?? 0);
      const layout = hasRoom ? attempt(() => store(descriptor, facts, rasters)) : undefined;
      inMemory.set(key, { facts, pictures: rasters.map(rowsOf), rasters, bytes });
      send({ type: 'kept', key, bytes, layout });
    },
    close() {
      if (descriptor !== undefined) closeSync(descriptor);
    },
  };
}

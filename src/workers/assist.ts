import type { MessagePort } from 'node:worker_threads';
import { createRaster, type Samples } from '../base/raster.ts';
import { type PixelShape, pixelBytesOf, rowsInFile, rowsInMemory, type Spool } from '../base/rows.ts';
import type { TileTask } from '../codecs/heic/task.ts';
import { decodeTiles } from '../codecs/heic/tiles.ts';
import { KERNELS, type KernelName } from '../resample/kernels.ts';
import { type Band, resampleBand } from '../resample/row-loop.ts';
import { chooseStrategy, type Resampling } from '../resample/strategy.ts';
import type { OfferedWrite } from './crew.ts';

/** Source rows from `top` on, copied to memory that both threads see. */
export interface StagedRows extends PixelShape {
  readonly bytes: Uint8Array;
  readonly top: number;
}

export interface BandTask {
  readonly resampling: Omit<Resampling, 'kernel'> & { readonly kernel: KernelName };
  readonly source: Spool | StagedRows;
  readonly band: Band;
}

function resampleTask({ resampling, source, band }: BandTask): Samples {
  const rows =
    'descriptor' in source
      ? rowsInFile(source)
      : rowsInMemory(source, source.bytes, source.width * pixelBytesOf(source), source.top);
  const strategy = chooseStrategy(rows, { ...resampling, kernel: KERNELS[resampling.kernel] });
  const target = createRaster(
    { width: strategy.x.size, height: band.bottom - band.top },
    rows.channels,
    strategy.type,
  );
  resampleBand(rows, strategy, band, target);
  return target.data;
}

/**
 * Resamples bands or encodes pictures for another thread, in the order asked, until that one closes the port or ends. If it is sent tiles
 * instead, it closes the port itself once none is left.
 */
export function assist(port: MessagePort): void {
  let sawPictures = false;
  // Shared memory is freed only once every thread has let go of it, and an idle thread never collects on its own.
  port.once('close', () => sawPictures && setImmediate(() => globalThis.gc?.()));
  port.on('message', async (task: BandTask | TileTask | OfferedWrite) => {
    sawPictures ||= 'input' in task;
    try {
      if ('tiles' in task) return await decodeTiles(task).then(() => port.close());
      if ('input' in task) return await (await import('./crew.ts')).writeIfFree(task, port);
      const samples = resampleTask(task);
      port.postMessage(samples, [samples.buffer as ArrayBuffer]);
    } catch {
      // The owning thread does the remaining bands itself, and reports any fault. If it has finished, its file is already
      // closed.
      port.close();
    }
  });
}

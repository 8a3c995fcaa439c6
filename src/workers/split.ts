import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { createRaster, type Raster, type Samples } from '../base/raster.ts';
import { pixelBytesOf, type Rows } from '../base/rows.ts';
import type { KernelName } from '../resample/kernels.ts';
import { type Band, resampleBand } from '../resample/row-loop.ts';
import type { Strategy } from '../resample/strategy.ts';
import { slotRange } from '../resample/weights.ts';
import type { BandTask } from './assist.ts';

/** Multiply-adds below which a second thread costs more than it saves: some ten milliseconds' worth. */
const LEAST_WORK = 60e6;

/** Each band reads a kernel's height of rows again, so bands are several kernels tall. */
const KERNELS_PER_BAND = 8;
const MOST_BANDS = 64;
const LARGEST_STAGED_BAND = 8 * 2 ** 20;

/** A helper has one band to work on and one waiting, so that it is never idle while the owning thread is busy. */
const TASKS_PER_HELPER = 2;

/** Kept between jobs, since fresh pages cost more than the copy into them. */
const stages: Uint8Array[] = [];

function stage(index: number, bytes: number): Uint8Array {
  if (!(stages[index]?.length >= bytes)) stages[index] = new Uint8Array(new SharedArrayBuffer(bytes));
  return stages[index];
}

/** Bands of output rows, or none where the work is not worth sharing. */
export function bandsOf(rows: Rows, { x, y, lines, columns }: Strategy): Band[] {
  const work = (x.extent * lines.values.length + y.size * columns.values.length) * rows.channels;
  // With sideways poles a band reads rows from half the picture away, which are not staged.
  if (work < LEAST_WORK || (x.edge === 'pinch' && !rows.spool)) return [];
  const height = Math.ceil(
    Math.max((KERNELS_PER_BAND * lines.mostTaps * y.size) / y.extent, y.size / MOST_BANDS),
  );
  const count = Math.floor(y.size / height);
  const edge = (band: number) => Math.round((band * y.size) / count);
  return count < 2
    ? []
    : Array.from({ length: count }, (_, band) => ({ top: edge(band), bottom: edge(band + 1) }));
}

/** Another thread, and the bands that it has been given and has not yet returned. */
interface Helper {
  readonly port: MessagePort;
  readonly pending: Band[];
  sent: number;
}

/** Resolves once the helper has returned every band, or has gone. */
function drained({ port, pending }: Helper, receive: (samples: Samples) => void): Promise<void> {
  return new Promise((resolve) => {
    if (pending.length === 0) resolve();
    port.once('close', resolve).on('message', (samples: Samples) => {
      receive(samples);
      if (pending.length === 0) resolve();
    });
  });
}

/**
 * Resamples with the help of the threads at `ports`, and closes them. They take bands from the top and this thread
 * from the bottom until they meet. The result is the same as one thread's, sample for sample.
 */
export async function resampleSplit(
  rows: Rows,
  strategy: Strategy,
  kernel: KernelName,
  ports: readonly MessagePort[],
): Promise<Raster> {
  const { x, y, linear, weighted, type, lines } = strategy;
  const { width, height, channels } = rows;
  const target = createRaster({ width: x.size, height: y.size }, channels, type);
  const rowsFrom = (band: Band) => target.data.subarray(band.top * x.size * channels);
  const doHere = (band: Band) => resampleBand(rows, strategy, band, { ...target, data: rowsFrom(band) });
  const rowBytes = width * pixelBytesOf(rows);

  function canShare(band: Band): boolean {
    const [from, to] = slotRange(lines, band.top, band.bottom);
    return (
      rows.spool !== undefined || (from >= 0 && to <= height && (to - from) * rowBytes <= LARGEST_STAGED_BAND)
    );
  }

  function staged(band: Band, index: number): BandTask['source'] {
    const [top, bottom] = slotRange(lines, band.top, band.bottom);
    const bytes = stage(index, (bottom - top) * rowBytes);
    for (let row = top; row < bottom; row++) rows.copy(0, row, width, bytes, (row - top) * rowBytes);
    return { width, height, channels, type: rows.type, bytes, top };
  }

  const all = bandsOf(rows, strategy);
  const shared = all.filter(canShare);
  const own = all.filter((band) => !canShare(band));
  const helpers = ports.map((port): Helper => ({ port, pending: [], sent: 0 }));
  const receive = ({ pending }: Helper, samples: Samples) => rowsFrom(pending.splice(0, 1)[0]).set(samples);
  try {
    while (shared.length + own.length > 0) {
      for (const [index, helper] of helpers.entries()) {
        for (let got = receiveMessageOnPort(helper.port); got; got = receiveMessageOnPort(helper.port)) {
          receive(helper, got.message);
        }
        // A helper is given no second band that would outlast what is left for this thread.
        while (
          helper.pending.length < Math.min(TASKS_PER_HELPER, shared.length + own.length - 1) &&
          shared.length > 0
        ) {
          const [band] = shared.splice(0, 1);
          const source =
            rows.spool ?? staged(band, index * TASKS_PER_HELPER + (helper.sent++ % TASKS_PER_HELPER));
          helper.port.postMessage({
            resampling: { x, y, linear, weighted, type, kernel },
            source,
            band,
          } satisfies BandTask);
          helper.pending.push(band);
        }
      }
      const band = own.pop() ?? shared.pop();
      if (band) doHere(band);
    }
    await Promise.all(helpers.map((helper) => drained(helper, (samples) => receive(helper, samples))));
    for (const band of helpers.flatMap(({ pending }) => pending)) doHere(band);
  } finally {
    // A port lives on until its close is reported, and its listeners would keep the source from being freed.
    for (const port of ports) port.removeAllListeners().close();
  }
  return target;
}

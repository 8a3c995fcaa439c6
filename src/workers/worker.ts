import { parentPort } from 'node:worker_threads';
import sharp from 'sharp';
import type { Host } from '../pipeline/host.ts';
import { JOBS, type JobName } from '../pipeline/jobs.ts';
import { resampleWhole } from '../resample/row-loop.ts';
import { type Failure, type FromWorker, fromFailure, type ToWorker, toFailure } from './messages.ts';

// No image is met twice, and the pool already gives every core a job.
sharp.cache(false);
sharp.concurrency(1);

const send = (message: FromWorker, transfer: ArrayBuffer[] = []) =>
  parentPort?.postMessage(message, transfer);

let onReserved: ((refusal?: Failure) => void) | undefined;

const host: Host = {
  reserve: (bytes) =>
    new Promise((resolve, reject) => {
      onReserved = (refusal) => (refusal ? reject(fromFailure(refusal)) : resolve());
      send({ type: 'reserve', bytes });
    }),
  resample: async (rows, strategy) => resampleWhole(rows, strategy),
};

/** sharp's buffers cannot be transferred. Copying one here spares the event loop a copy of its own. */
function sendResult(result: object): void {
  if (!('bytes' in result && result.bytes instanceof Uint8Array)) {
    send({ type: 'done', result });
    return;
  }
  const bytes = new Uint8Array(result.bytes);
  send({ type: 'done', result: { ...result, bytes } }, [bytes.buffer]);
}

async function run(name: JobName, request: unknown): Promise<void> {
  try {
    sendResult(await JOBS[name](request as never, host));
  } catch (error) {
    send({ type: 'failed', failure: toFailure(error) });
  }
}

parentPort?.on('message', (message: ToWorker) => {
  if (message.type === 'run') void run(message.name, message.request);
  else onReserved?.(message.refusal);
});
send({ type: 'ready' });

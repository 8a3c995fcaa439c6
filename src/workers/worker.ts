import { parentPort } from 'node:worker_threads';
import sharp from 'sharp';
import { sendSharpOrdersTo } from '../codecs/shared/sharp-apart.ts';
import type { Host } from '../pipeline/host.ts';
import { JOBS, type JobName } from '../pipeline/jobs.ts';
import { resampleWhole } from '../resample/row-loop.ts';
import { assist } from './assist.ts';
import { collectGarbage } from './garbage.ts';
import { type FromWorker, fromFailure, type ToWorker, toFailure } from './messages.ts';
import { bandsOf, resampleSplit } from './split.ts';

// No image is met twice, and the pool already gives every core a job.
sharp.cache(false);
sharp.concurrency(1);

const send = (message: FromWorker, transfer: ArrayBuffer[] = []) =>
  parentPort?.postMessage(message, transfer);

let onAnswer: ((answer: ToWorker) => void) | undefined;
let reservedBytes = 0;

/** A job has one question open at a time. */
function ask<Type extends ToWorker['type']>(
  question: FromWorker,
  transfer?: ArrayBuffer[],
): Promise<Extract<ToWorker, { type: Type }>> {
  send(question, transfer);
  return new Promise((resolve) => {
    onAnswer = resolve as typeof onAnswer;
  });
}

const host: Host = {
  async reserve(bytes) {
    const { refusal } = await ask<'reserved'>({ type: 'reserve', bytes });
    if (refusal) throw fromFailure(refusal);
    reservedBytes = bytes;
  },
  async resample(rows, strategy, kernel) {
    const { ports } =
      bandsOf(rows, strategy).length > 0 ? await ask<'lent'>({ type: 'borrow' }) : { ports: [] };
    return ports.length > 0 ? resampleSplit(rows, strategy, kernel, ports) : resampleWhole(rows, strategy);
  },
};

sendSharpOrdersTo(async (order) => {
  // A copy, since the caller may use its own again.
  const input = new Uint8Array(order.input);
  const { outcome } = await ask<'carriedOut'>({ type: 'apart', order: { ...order, input } }, [input.buffer]);
  if ('bytes' in outcome) return outcome;
  throw outcome.code ? fromFailure(outcome) : new Error(outcome.message);
});

/** sharp's buffers cannot be transferred. Copying one here spares the event loop a copy of its own. */
function sendResult(result: object): void {
  if ('bytes' in result && result.bytes instanceof Uint8Array) {
    const bytes = new Uint8Array(result.bytes);
    send({ type: 'done', result: { ...result, bytes } }, [bytes.buffer]);
  } else {
    send({ type: 'done', result });
  }
}

async function run(name: JobName, request: unknown, movedBytes: number): Promise<void> {
  reservedBytes = 0;
  try {
    sendResult(await JOBS[name](request as never, host));
  } catch (error) {
    send({ type: 'failed', failure: toFailure(error) });
  }
  setImmediate(collectGarbage, reservedBytes + movedBytes);
}

parentPort?.on('message', (message: ToWorker) => {
  if (message.type === 'run') void run(message.name, message.request, message.movedBytes);
  else if (message.type === 'assist') void assist(message.port).then(() => send({ type: 'ready' }));
  else onAnswer?.(message);
});
send({ type: 'ready' });

import { writeFileSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { attempt } from '../base/attempt.ts';
import { collectGarbage, free } from '../base/garbage.ts';
import { spareCompilerMemory } from '../base/wasm-tiers.ts';
import type { Host } from '../pipeline/host.ts';
import { JOBS } from '../pipeline/jobs.ts';
import type { PathName } from '../pipeline/source/path.ts';
import { countedPath } from '../pipeline/source/path.ts';
import { resampleWhole } from '../resample/row-loop.ts';
import { dedicateSharp, sharpVersions } from '../sharp/load.ts';
import { CHANNEL_DESCRIPTOR, MessageReader, writeMessage } from './channel.ts';
import { crewAt } from './crew.ts';
import { helperPorts, shareTiles } from './helpers.ts';
import { loadInputs } from './inputs.ts';
import { forget, openKept } from './kept.ts';
import { measureLeftovers, needsMeasuring, noteFreshSize } from './leftovers.ts';
import { type Failure, type FromWorker, fromFailure, type ToWorker, toFailure } from './messages.ts';
import { FRUGAL, ON_DEMAND, spawnThread } from './spawn.ts';
import { bandsOf, resampleSplit } from './split.ts';
import { createWatch, die, setJob } from './watch.ts';

// A worker's program. It runs one job at a time, and ends when its pool does.

type Message<Type extends ToWorker['type']> = Extract<ToWorker, { type: Type }>;

// A terminal or a service manager signals the whole group, while the service still finishes its requests.
for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => {});

// Has Linux pick a worker, and not the service, when memory runs out.
attempt(() => writeFileSync('/proc/self/oom_score_adj', '1000', { flag: 'r+' }));

const watch = createWatch();
spawnThread('watchdog', { workerData: watch });

let onAnswer: ((answer: ToWorker) => void) | undefined;

const reader = new MessageReader<ToWorker>((message) => {
  if (message.type === 'run') void run(message);
  else if (message.type === 'forget') {
    forget(message.key);
    send({ type: 'forgotten', key: message.key });
  } else onAnswer?.(message);
});

// `onread` has the system write a file's bytes straight into their final place.
const onread = { buffer: () => reader.space, callback: (length: number) => reader.advance(length) };
const channel = new Socket({ fd: CHANNEL_DESCRIPTOR, onread } as SocketConstructorOpts);
channel.on('error', die).on('end', die);

const send = (message: FromWorker, onSent?: () => void) => writeMessage(channel, message, onSent);

/** A job has one question open at a time. */
function ask<Type extends ToWorker['type']>(question: FromWorker): Promise<Message<Type>> {
  send(question);
  return new Promise((resolve) => {
    onAnswer = resolve as typeof onAnswer;
  });
}

const enlist: Host['enlist'] = async (task) => {
  const { count } = await ask<'idleCores'>({ type: 'countIdleCores' });
  return { finished: shareTiles(task, count) };
};

const crew: Host['crew'] = async () => {
  const { count } = await ask<'idleCores'>({ type: 'countIdleCores' });
  return count > 0 ? crewAt(helperPorts(count)) : undefined;
};

const resample: Host['resample'] = async (rows, strategy, kernel) => {
  const isLarge = bandsOf(rows, strategy).length > 0;
  const { count } = isLarge ? await ask<'idleCores'>({ type: 'countIdleCores' }) : { count: 0 };
  return count > 0
    ? resampleSplit(rows, strategy, kernel, helperPorts(count))
    : resampleWhole(rows, strategy);
};

async function settle(): Promise<void> {
  send({ type: 'settled', leftovers: await measureLeftovers() });
}

async function run(order: Message<'run'>): Promise<void> {
  const { name, request, tellsSteps, allowedLeftovers } = order;
  let { advance: granted, quickSeconds } = order;
  let reserved = 0;
  async function reserve(bytes: number, seconds = 0): Promise<void> {
    if (bytes > granted || seconds > quickSeconds) {
      granted = Math.max(bytes, reserved);
      const { refusal } = await ask<'reserved'>({ type: 'reserve', bytes: granted, seconds });
      if (refusal) throw fromFailure(refusal);
      if (seconds > quickSeconds) quickSeconds = Infinity;
    }
    reserved = bytes;
  }
  const onStep = tellsSteps ? (step: string) => send({ type: 'step', name: step }) : undefined;
  let path: PathName = 'none';
  const notePath = (taken: PathName) => {
    path = countedPath(path, taken);
  };
  function end(
    outcome: { type: 'done'; result: unknown } | { type: 'failed'; failure: Failure },
    spent: Uint8Array[],
  ) {
    const settling = needsMeasuring(allowedLeftovers);
    send({ ...outcome, path, settling }, () => {
      free(spent);
      setImmediate(settling ? settle : () => collectGarbage(reserved));
    });
  }
  const kept = openKept(order.keptFile, send);
  try {
    const files = loadInputs(request);
    setJob(watch, order.number);
    const result = await JOBS[name](request as never, {
      reserve,
      resample,
      enlist,
      crew,
      onStep,
      notePath,
      kept,
    });
    // The files are freed only once the result is sent, since it may be a view of one. After a failure they are not freed,
    // since sharp may still be reading.
    end({ type: 'done', result }, files);
  } catch (error) {
    end({ type: 'failed', failure: toFailure(error) }, []);
  }
  kept.close();
  setJob(watch, 0);
}

dedicateSharp();
if (process.argv.includes(FRUGAL)) spareCompilerMemory();
send({ type: 'ready', libraries: process.argv.includes(ON_DEMAND) ? [] : sharpVersions() });
noteFreshSize();

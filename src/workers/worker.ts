import { writeFileSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { attempt } from '../base/attempt.ts';
import { collectGarbage, free } from '../base/garbage.ts';
import type { Host } from '../pipeline/host.ts';
import { JOBS } from '../pipeline/jobs.ts';
import type { PathName } from '../pipeline/source/path.ts';
import { countedPath } from '../pipeline/source/path.ts';
import { resampleWhole } from '../resample/row-loop.ts';
import { dedicateSharp, sharpVersions } from '../sharp/load.ts';
import { CHANNEL_DESCRIPTOR, MessageReader, writeMessage } from './channel.ts';
import { helperPorts, shareTiles } from './helpers.ts';
import { type FromWorker, fromFailure, type ToWorker, toFailure } from './messages.ts';
import { ON_DEMAND, spawnThread } from './spawn.ts';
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
let jobCount = 0;

const reader = new MessageReader<ToWorker>((message, arrays) => {
  if (message.type === 'run') void run(message, arrays);
  else if (message.type === 'forget') forget(message.key);
  else onAnswer?.(message);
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

const resample: Host['resample'] = async (rows, strategy, kernel) => {
  const isLarge = bandsOf(rows, strategy).length > 0;
  const { count } = isLarge ? await ask<'idleCores'>({ type: 'countIdleCores' }) : { count: 0 };
  return count > 0
    ? resampleSplit(rows, strategy, kernel, helperPorts(count))
    : resampleWhole(rows, strategy);
};

const keptValues = new Map<string, { value: unknown; bytes: number }>();

const kept: Host['kept'] = {
  get: (key) => keptValues.get(key)?.value,
  set(key, value, arrays) {
    const bytes = arrays.reduce((sum, { byteLength }) => sum + byteLength, 0);
    keptValues.set(key, { value, bytes });
    send({ type: 'kept', key, bytes });
  },
};

function forget(key: string): void {
  const bytes = keptValues.get(key)?.bytes ?? 0;
  keptValues.delete(key);
  collectGarbage(bytes, true);
  send({ type: 'forgotten', key });
}

async function run(
  { name, request, advance, tellsSteps }: Message<'run'>,
  files: Uint8Array[],
): Promise<void> {
  let [granted, reserved] = [advance, 0];
  async function reserve(bytes: number): Promise<void> {
    const { refusal } = bytes > granted ? await ask<'reserved'>({ type: 'reserve', bytes }) : {};
    if (refusal) throw fromFailure(refusal);
    [granted, reserved] = [Math.max(granted, bytes), bytes];
  }
  const onStep = tellsSteps ? (step: string) => send({ type: 'step', name: step }) : undefined;
  let path: PathName = 'none';
  const notePath = (taken: PathName) => {
    path = countedPath(path, taken);
  };
  const collect = () => setImmediate(collectGarbage, reserved);
  setJob(watch, ++jobCount);
  try {
    const result = await JOBS[name](request as never, { reserve, resample, enlist, onStep, notePath, kept });
    // The files are freed only once the result is sent, since it may be a view of one. After a failure they are not freed,
    // since sharp may still be reading.
    send({ type: 'done', result, path }, () => {
      free(files);
      collect();
    });
  } catch (error) {
    send({ type: 'failed', failure: toFailure(error), path }, collect);
  }
  setJob(watch, 0);
}

dedicateSharp();
send({ type: 'ready', libraries: process.argv.includes(ON_DEMAND) ? [] : sharpVersions() });

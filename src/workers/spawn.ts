import { type ChildProcess, spawn } from 'node:child_process';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker as Thread, type WorkerOptions } from 'node:worker_threads';

const EXTENSION = extname(new URL(import.meta.url).pathname);

/** Run from source, as in tests, each program needs a loader of its own. */
const FROM_SOURCE = EXTENSION !== '.js';

const entry = (name: string): URL => new URL(`./${name}${EXTENSION}`, import.meta.url);

const FLAGS = [
  '--expose-gc',
  // V8 counts a decoded frame against a small heap, and would start a full collection in the middle of every job
  // of a few megapixels. This leaves room for one, which the worker frees itself.
  '--heap-growing-percent=200',
  // V8 would let the young generation creep up to 48 MiB.
  '--max-semi-space-size=4',
];

/**
 * The host's own flags, such as a test runner's loaders, are not passed on. What libraries print is dropped, since
 * the log holds only JSON. The last two pipes are for messages and for the watchdog.
 */
export function spawnWorker(program = entry('worker')): ChildProcess {
  const loader = FROM_SOURCE ? ['--import', import.meta.resolve('tsx')] : [];
  return spawn(process.execPath, [...FLAGS, ...loader, fileURLToPath(program)], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
    // sharp runs on libuv's threads, and each that it has run on keeps memory of its own.
    env: { ...process.env, UV_THREADPOOL_SIZE: '1' },
    windowsHide: true,
  });
}

/** A thread inside a worker. */
export function spawnThread(name: 'helper' | 'watchdog', options?: WorkerOptions): Thread {
  if (!FROM_SOURCE) return new Thread(entry(name), { ...options, execArgv: [] });
  const [api, program] = [import.meta.resolve('tsx/esm/api'), entry(name).href].map(
    (url) => `import(${JSON.stringify(url)})`,
  );
  const script = `${api}.then((tsx) => tsx.register()).then(() => ${program})`;
  return new Thread(script, { ...options, execArgv: [], eval: true });
}

import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker as Thread, type WorkerOptions } from 'node:worker_threads';

const EXTENSION = extname(new URL(import.meta.url).pathname);

/** Run from source, as the tools do, each program needs a loader of its own. */
const isSource = ({ pathname }: URL): boolean => pathname.endsWith('.ts');

const entry = (name: string): URL => new URL(`./${name}${EXTENSION}`, import.meta.url);

const FLAGS = [
  '--expose-gc',
  // V8 counts a decoded frame against a small heap, and would start a full collection in the middle of every job
  // of a few megapixels. This leaves room for one, which the worker frees itself.
  '--heap-growing-percent=200',
  // V8 would let the young generation creep up to 48 MiB.
  '--max-semi-space-size=4',
];

/** Makes a worker give up some speed for memory, which a small container needs more. */
export const FRUGAL = '--frugal';

/** With these, jemalloc and glibc each give freed pages back at once, and keep one pool for all threads. */
const FRUGAL_ALLOCATORS = {
  MALLOC_CONF: 'narenas:1,dirty_decay_ms:0',
  MALLOC_ARENA_MAX: '1',
  MALLOC_MMAP_THRESHOLD_: '65536',
};

/**
 * The host's own flags, such as a test runner's loaders, are not passed on. What libraries print is dropped, since
 * the log holds only JSON. The last two pipes are for messages and for the watchdog.
 */
export function spawnWorker(program = entry('worker'), args: string[] = []): ChildProcess {
  const loader = isSource(program) ? ['--import', import.meta.resolve('tsx')] : [];
  return spawn(process.execPath, [...FLAGS, ...loader, fileURLToPath(program), ...args], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
    // sharp runs on libuv's threads, and each thread that it has used keeps memory, so their number is limited. A worker
    // makes no connections, so it skips reading certificates, which would take longer than the rest of Node's start.
    env: {
      ...(args.includes(FRUGAL) && FRUGAL_ALLOCATORS),
      ...process.env,
      UV_THREADPOOL_SIZE: '1',
      NODE_EXTRA_CA_CERTS: undefined,
    },
    windowsHide: true,
  });
}

/**
 * Makes a worker load sharp only when a job needs it. A service's workers load it at once, since ETags need its
 * versions and first requests should be quick.
 */
export const ON_DEMAND = '--on-demand';

let early: ChildProcess | undefined;

export const keepHostAlive = (child: ChildProcess, alive: boolean): void => {
  for (const handle of [child, ...((child.stdio ?? []) as unknown as (Socket | null)[])])
    handle?.[alive ? 'ref' : 'unref']();
};

/** Starts the first worker of a command while the command's own code is still loading. It ends with its host. */
export function spawnEarly(): void {
  early = spawnWorker(undefined, [ON_DEMAND]).on('error', () => {});
  keepHostAlive(early, false);
}

export function spawnOnDemand(): ChildProcess {
  const child = early;
  early = undefined;
  if (!child?.pid || child.exitCode !== null || child.signalCode) return spawnWorker(undefined, [ON_DEMAND]);
  keepHostAlive(child, true);
  return child;
}

/** A thread inside a worker. */
export function spawnThread(name: 'helper' | 'watchdog', options?: WorkerOptions): Thread {
  if (!isSource(entry(name))) return new Thread(entry(name), { ...options, execArgv: [] });
  const [api, program] = [import.meta.resolve('tsx/esm/api'), entry(name).href].map(
    (url) => `import(${JSON.stringify(url)})`,
  );
  const script = `${api}.then((tsx) => tsx.register()).then(() => ${program})`;
  return new Thread(script, { ...options, execArgv: [], eval: true });
}

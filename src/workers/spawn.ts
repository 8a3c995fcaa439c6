import { type ChildProcess, fork } from 'node:child_process';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';

const EXTENSION = extname(new URL(import.meta.url).pathname);

/** Run from source, as in tests, each program needs a loader of its own. */
const FROM_SOURCE = EXTENSION !== '.js';

const entry = (name: string): URL => new URL(`./${name}${EXTENSION}`, import.meta.url);

const OPTIONS = {
  // The host's own flags, such as a test runner's loaders or `--input-type`, are not for workers.
  execArgv: [],
  // It is emptied after every job, and V8 would still let it creep up to 32 MiB.
  resourceLimits: { maxYoungGenerationSizeMb: 12 },
};

export function spawnWorker(): Worker {
  if (!FROM_SOURCE) return new Worker(entry('worker'), OPTIONS);
  const loader = import.meta.resolve('tsx/esm/api');
  const [api, worker] = [loader, entry('worker').href].map((url) => `import(${JSON.stringify(url)})`);
  return new Worker(`${api}.then((tsx) => tsx.register()).then(() => ${worker})`, { ...OPTIONS, eval: true });
}

/** What its libraries print is dropped, since the log holds only JSON. */
export const spawnSidecar = (): ChildProcess =>
  fork(entry('sidecar-main'), {
    execArgv: FROM_SOURCE ? ['--import', import.meta.resolve('tsx')] : [],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc', 'pipe'],
  });

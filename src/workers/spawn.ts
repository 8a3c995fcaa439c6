import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';

/** The host's own flags, such as a test runner's loaders or `--input-type`, are not for workers. */
const OPTIONS = { execArgv: [] };

export function spawnWorker(): Worker {
  const extension = extname(new URL(import.meta.url).pathname);
  const entry = new URL(`./worker${extension}`, import.meta.url);
  if (extension === '.js') return new Worker(entry, OPTIONS);
  // Run from source, as in tests. A worker inherits no loader, so it registers one itself.
  const loader = import.meta.resolve('tsx/esm/api');
  const [api, worker] = [loader, entry.href].map((url) => `import(${JSON.stringify(url)})`);
  return new Worker(`${api}.then((tsx) => tsx.register()).then(() => ${worker})`, { ...OPTIONS, eval: true });
}

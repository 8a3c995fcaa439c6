import { MessageChannel, type MessagePort, type Worker as Thread } from 'node:worker_threads';
import type { TileTask } from '../codecs/heic/task.ts';
import { spawnThread } from './spawn.ts';

/** One thread stages the rows for all its helpers, and cannot keep more than this many fed. */
const MOST_HELPERS = 3;

/** Starting one takes some 40 ms, and keeping one some 10 MiB. */
const IDLE_MS = 30_000;

const threads = new Set<Thread>();
let idle: NodeJS.Timeout | undefined;

function dismiss(): void {
  for (const thread of threads) void thread.terminate();
  threads.clear();
}

/** A port to each of up to `count` threads of this process, which work on what is sent until it is closed. */
export function helperPorts(count: number): MessagePort[] {
  while (threads.size < Math.min(count, MOST_HELPERS)) {
    const thread = spawnThread('helper');
    // Its port closes with it, and its owner then does the bands itself.
    threads.add(thread.on('error', () => threads.delete(thread)));
  }
  clearTimeout(idle);
  idle = setTimeout(dismiss, IDLE_MS);
  return [...threads].slice(0, count).map((thread) => {
    const { port1, port2 } = new MessageChannel();
    thread.postMessage(port2, [port2]);
    return port1;
  });
}

/** Sends a task to up to `count` threads, and resolves when each has finished or gone. */
export const shareTiles = (task: TileTask, count: number): Promise<unknown> =>
  Promise.all(
    helperPorts(count).map((port) => {
      port.postMessage(task);
      // A port tells of its closing only while it is listened to.
      return new Promise((resolve) => port.on('message', () => {}).once('close', resolve));
    }),
  );

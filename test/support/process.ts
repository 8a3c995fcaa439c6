import { spawn } from 'node:child_process';
import { startOrigin } from './origin.ts';
import { MAIN } from './programs.ts';

export async function freePort() {
  const { port, close } = await startOrigin(() => {});
  close();
  return port;
}

/** Waits for a service to log its address, and keeps all that it prints in `child.output`. */
export function listening(child) {
  child.output = '';
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        child.output += chunk;
        const url = /listening at (http:[^"]+)/.exec(child.output)?.[1];
        if (url) resolve(url);
      });
    }
    child.once('close', () => reject(new Error(`The service ended: ${child.output}`)));
  });
}

/** `truesize serve` from the source, as a process of its own on a free loopback port. */
export const spawnService = (environment = {}) =>
  spawn(process.execPath, [MAIN, 'serve'], {
    env: { PATH: process.env.PATH, PORT: '0', TRUESIZE_WORKERS: '1', ...environment },
  });

import { subscribe } from 'node:diagnostics_channel';

const children = [];
subscribe('child_process', (message) => children.push(message.process));

/** The ids of the living workers that this process has started. */
export const workerIds = () =>
  children
    .filter(({ exitCode, signalCode }) => exitCode === null && signalCode === null)
    .filter(({ spawnargs }) => spawnargs.some((word) => /[/\\]worker\.(mjs|ts)$/.test(word)))
    .map(({ pid }) => pid);

export function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

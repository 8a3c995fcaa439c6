import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { request } from 'undici';

export interface Server {
  readonly url: string;
  readonly pid: number;
  /** Gives the exit status, or null if the signal killed it. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

/** Starts a Node program that logs the loopback address it listens at. */
export async function startServer(
  args: readonly string[],
  environment: NodeJS.ProcessEnv = {},
): Promise<Server> {
  const env = { ...process.env, PORT: '0', HOST: '127.0.0.1', ...environment };
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  for await (const line of createInterface(child.stdout)) {
    const url = /listening at (http:[^"\s]+)/.exec(line)?.[1];
    if (!url) continue;
    setImmediate(() => child.stdout.resume());
    const stop = async (signal?: NodeJS.Signals) => {
      child.kill(signal);
      return (await exited)[0];
    };
    return { url, pid: child.pid ?? 0, stop };
  }
  throw new Error(`${args.join(' ')} did not start.`);
}

export const startTruesize = (environment: NodeJS.ProcessEnv = {}): Promise<Server> =>
  startServer(['bin/truesize.cjs', 'serve'], { TRUESIZE_CACHE: 'off', ...environment });

/** Gives the output's length and the milliseconds in its Server-Timing, by step. */
export async function post({ url }: Server, query: string, body: Buffer) {
  const response = await request(`${url}/resize?${query}`, {
    method: 'POST',
    body,
    headers: { 'content-type': 'image/x' },
  });
  const bytes = await response.body.bytes();
  if (response.statusCode !== 200) throw new Error(`${query}: ${response.statusCode} ${Buffer.from(bytes)}`);
  const steps = [...String(response.headers['server-timing']).matchAll(/(\w+);dur=([\d.]+)/g)];
  return {
    length: bytes.length,
    timings: Object.fromEntries(steps.map(([, step, time]) => [step, Number(time)])),
  };
}

import { setFlagsFromString } from 'node:v8';
import { buildApp } from './app.ts';
import { type Environment, loadConfig } from './config.ts';

/**
 * V8 counts uploads against the service's small heap, and would start a full collection every few of them. The flag
 * is process-wide, and so is set only here, where the process is ours.
 */
const leaveRoomForUploads = (): void => setFlagsFromString('--heap-growing-percent=200');

/** Listens until SIGTERM or SIGINT, then finishes the requests in flight. */
export async function serve(environment: Environment): Promise<void> {
  const config = loadConfig(environment);
  leaveRoomForUploads();
  const app = buildApp(environment);
  const signalled = new Promise<string>((resolve) => {
    // Not `once`: npm and a terminal may each send the same signal, and the second must not kill the process.
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, resolve);
  });
  try {
    await app.listen({ port: config.PORT, host: config.HOST });
    app.log.info({ signal: await signalled }, 'finishing the requests in flight');
  } finally {
    await app.close();
  }
}

import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { buildApp } from './app.ts';
import { sharesOf } from './config/shares.ts';
import { type Environment, loadConfig } from './config.ts';

/** These settings are process-wide, and so are made only here, where the process is ours. */
function tuneCollector(isFrugal: boolean): void {
  // V8 counts uploads against the service's small heap, and would start a full collection every few of them.
  setFlagsFromString('--heap-growing-percent=200');
  // The young generation would grow to 48 MiB under any steady work, such as listing a large cache.
  if (isFrugal) setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--expose-gc');
  globalThis.gc = runInNewContext('gc');
}

/** Listens until SIGTERM or SIGINT, then finishes the requests in flight. */
export async function serve(environment: Environment): Promise<void> {
  const config = loadConfig(environment);
  tuneCollector(sharesOf(config).isFrugal);
  const app = buildApp(environment);
  const signalled = new Promise<string>((resolve) => {
    // The handler stays after the first signal, because npm and a terminal may each send it, and the second must not kill
    // the process.
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, resolve);
  });
  try {
    await app.listen({ port: config.PORT, host: config.HOST });
    app.log.info({ signal: await signalled }, 'finishing the requests in flight');
  } finally {
    await app.close();
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { TruesizeError } from '../base/errors.ts';
import type { ReadContext } from './source.ts';

interface OutageOptions extends ErrorOptions {
  /** The least wait that the server asks for. Present only where it is worth asking again. */
  readonly retryAfterMs?: number;
}

/** A source that gives no usable answer, as opposed to one that says that an image is missing or forbidden. */
export class Outage extends TruesizeError {
  readonly retryAfterMs?: number;

  constructor(
    code: 'source_failed' | 'source_timeout' | 'unknown_format',
    message: string,
    options: OutageOptions = {},
  ) {
    super(code, message, options);
    this.retryAfterMs = options.retryAfterMs;
  }
}

/** The client errors that say nothing about what was asked for: a proxy's login, a timeout and a rate limit. */
const PASSING_STATUSES = [407, 408, 429];

export const isRefusalStatus = (status: number): boolean =>
  status >= 400 && status < 500 && !PASSING_STATUSES.includes(status);

const MOST_RETRIES = 4;
const FIRST_BACKOFF_MS = 100;

/**
 * Retries with a wait that doubles each time, less a random part so that callers spread out. It never waits past
 * `timeoutMs`.
 */
export async function withRetries<T>(
  { signal, impatient }: ReadContext,
  timeoutMs: number,
  attempt: () => Promise<T>,
): Promise<T> {
  const deadline = performance.now() + timeoutMs;
  for (let retries = 0; ; retries++) {
    try {
      return await attempt();
    } catch (error) {
      const asked = error instanceof Outage ? error.retryAfterMs : undefined;
      if (asked === undefined || retries === MOST_RETRIES) throw error;
      const wait = Math.max(asked, FIRST_BACKOFF_MS * 2 ** retries * (1 - Math.random() / 2));
      if (performance.now() + wait >= deadline || (impatient && wait > FIRST_BACKOFF_MS)) throw error;
      await sleep(wait, undefined, { signal });
    }
  }
}

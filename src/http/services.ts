import { type Config, limitsOf, poolSettingsOf } from '../config.ts';
import type { Limits } from '../pipeline/limits.ts';
import { isPublicAddress } from '../sources/address-guard.ts';
import { UrlSource } from '../sources/url.ts';
import { WorkerPool } from '../workers/pool.ts';

/** What the routes of one app share. */
export interface Services {
  readonly config: Config;
  readonly limits: Limits;
  readonly pool: WorkerPool;
  readonly urls: UrlSource;
  close(): Promise<void>;
}

export function createServices(config: Config): Services {
  const pool = new WorkerPool(poolSettingsOf(config));
  const urls = new UrlSource({
    allowsAddress: config.TRUESIZE_ALLOW_PRIVATE_URLS ? () => true : isPublicAddress,
    allowedHosts: config.TRUESIZE_ALLOWED_HOSTS,
    maxBytes: config.TRUESIZE_MAX_BYTES,
    timeoutMs: config.TRUESIZE_FETCH_TIMEOUT * 1000,
  });
  const close = async () => void (await Promise.all([pool.close(), urls.close()]));
  return { config, limits: limitsOf(config), pool, urls, close };
}

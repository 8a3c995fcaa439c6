import type { FastifyBaseLogger } from 'fastify';
import { messageOf } from '../base/errors.ts';
import { type Config, limitsOf, poolSettingsOf, s3SettingsOf } from '../config.ts';
import { bucketStore } from '../delivery/cache/bucket.ts';
import { FolderStore } from '../delivery/cache/folder.ts';
import { memoryStore } from '../delivery/cache/memory.ts';
import { ResultCache } from '../delivery/cache/result-cache.ts';
import type { Store } from '../delivery/cache/store.ts';
import { Delivery } from '../delivery/delivery.ts';
import type { Limits } from '../pipeline/limits.ts';
import { isPublicAddress } from '../sources/address-guard.ts';
import { Bucket } from '../sources/bucket.ts';
import { Sources } from '../sources/sources.ts';
import { WorkerPool } from '../workers/pool.ts';
import { createMetrics, type Metrics } from './metrics.ts';

/** What the routes of one app share. */
export interface Services {
  readonly config: Config;
  readonly limits: Limits;
  readonly pool: WorkerPool;
  readonly sources: Sources;
  readonly delivery: Delivery;
  readonly metrics: Metrics;
  /** True once the app has begun to shut down. */
  closing: boolean;
  close(): Promise<void>;
}

const [MEMORY_CACHE_BYTES, FOLDER_CACHE_BYTES] = [64 * 2 ** 20, 2 ** 30];

function storeFor(config: Config): Store | undefined {
  const { TRUESIZE_CACHE: place, TRUESIZE_CACHE_SIZE: size } = config;
  if (place === 'off') return undefined;
  if (place === 'memory') return memoryStore(size ?? MEMORY_CACHE_BYTES);
  if (place.kind === 'folder') return new FolderStore(place.path, size ?? FOLDER_CACHE_BYTES);
  return bucketStore(new Bucket(place, s3SettingsOf(config)));
}

function cacheFor(config: Config, metrics: Metrics, log: FastifyBaseLogger): ResultCache | undefined {
  const store = storeFor(config);
  const onFault = (error: unknown) => {
    metrics.cacheFaults.inc();
    log.warn({ reason: messageOf(error) }, 'the result cache failed');
  };
  return store && new ResultCache(store, { timeoutMs: config.TRUESIZE_CACHE_TIMEOUT * 1000, onFault });
}

const sourcesFor = (config: Config): Sources =>
  new Sources({
    allowsAddress: config.TRUESIZE_ALLOW_PRIVATE_URLS ? () => true : isPublicAddress,
    allowedHosts: config.TRUESIZE_ALLOWED_HOSTS,
    maxBytes: config.TRUESIZE_MAX_BYTES,
    timeoutMs: config.TRUESIZE_FETCH_TIMEOUT * 1000,
    origin: config.TRUESIZE_ORIGIN,
    s3: s3SettingsOf(config),
  });

export function createServices(config: Config, log: FastifyBaseLogger): Services {
  const poolSettings = poolSettingsOf(config);
  const pool = new WorkerPool(poolSettings);
  const limits = limitsOf(config);
  const metrics = createMetrics(pool, poolSettings.workers);
  const sources = sourcesFor(config);
  const cache = cacheFor(config, metrics, log);
  const delivery = new Delivery({
    pool,
    limits,
    cache,
    onEvent: (event) => metrics.delivery[event].inc(),
    onTimings(timings) {
      for (const [stage, milliseconds] of Object.entries(timings))
        metrics.stages.observe({ stage }, milliseconds / 1000);
    },
  });
  const close = async () => void (await Promise.all([pool.close(), sources.close(), cache?.close()]));
  return { config, limits, pool, sources, delivery, metrics, closing: false, close };
}

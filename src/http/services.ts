import type { FastifyBaseLogger } from 'fastify';
import { messageOf } from '../base/errors.ts';
import { type Shares, sharesOf } from '../config/shares.ts';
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
import { Intake } from '../sources/intake.ts';
import { Sources } from '../sources/sources.ts';
import { WorkerPool } from '../workers/pool.ts';
import { createMetrics, type Metrics } from './metrics.ts';
import { Outbox } from './outbox.ts';

/** What the routes of one app share. */
export interface Services {
  readonly config: Config;
  readonly limits: Limits;
  readonly shares: Shares;
  readonly pool: WorkerPool;
  readonly intake: Intake;
  readonly outbox: Outbox;
  readonly sources: Sources;
  readonly delivery: Delivery;
  readonly metrics: Metrics;
  /** True once the app has begun to shut down. */
  closing: boolean;
  close(): Promise<void>;
}

function storeFor(config: Config, size: number): Store | undefined {
  const { TRUESIZE_CACHE: place } = config;
  if (place === 'off') return undefined;
  if (place === 'memory') return memoryStore(size);
  if (place.kind === 'folder') return new FolderStore(place.path, size);
  return bucketStore(new Bucket(place, s3SettingsOf(config)));
}

function cacheFor(config: Config, store: Store, metrics: Metrics, log: FastifyBaseLogger): ResultCache {
  const onFault = (error: unknown) => {
    metrics.cacheFaults.inc();
    log.warn({ reason: messageOf(error) }, 'the result cache failed');
  };
  store
    .check?.()
    .catch((error) =>
      log.warn(
        { reason: messageOf(error) },
        'TRUESIZE_CACHE cannot be written to, so no result will be kept',
      ),
    );
  return new ResultCache(store, { timeoutMs: config.TRUESIZE_CACHE_TIMEOUT * 1000, onFault });
}

const sourcesFor = (config: Config, maxBytes: number): Sources =>
  new Sources({
    allowsAddress: config.TRUESIZE_ALLOW_PRIVATE_URLS ? () => true : isPublicAddress,
    allowedHosts: config.TRUESIZE_ALLOWED_HOSTS,
    maxBytes,
    timeoutMs: config.TRUESIZE_FETCH_TIMEOUT * 1000,
    origin: config.TRUESIZE_ORIGIN,
    s3: s3SettingsOf(config),
  });

export function createServices(config: Config, log: FastifyBaseLogger): Services {
  const poolSettings = poolSettingsOf(config);
  const pool = new WorkerPool(poolSettings);
  const limits = limitsOf(config);
  const shares = sharesOf(config);
  const intake = new Intake({
    sharedBytes: shares.intakeBytes - shares.fileBytes,
    mostWaiting: poolSettings.queue,
  });
  const outbox = new Outbox(pool.memory, config.TRUESIZE_REPLY_TIMEOUT * 1000);
  const metrics = createMetrics(pool, intake, shares.workers);
  const sources = sourcesFor(config, shares.fileBytes);
  const store = storeFor(config, shares.cacheBytes);
  const cache = store && cacheFor(config, store, metrics, log);
  const delivery = new Delivery({
    pool,
    limits,
    cache,
    lease: () => intake.lease(config.TRUESIZE_FETCH_TIMEOUT * 1000),
    onEvent: (event) => metrics.delivery[event].inc(),
    onTimings(timings) {
      for (const [stage, milliseconds] of Object.entries(timings))
        metrics.stages.observe({ stage }, milliseconds / 1000);
    },
  });
  const close = async () => void (await Promise.all([pool.close(), sources.close(), cache?.close()]));
  return { config, limits, shares, pool, intake, outbox, sources, delivery, metrics, closing: false, close };
}

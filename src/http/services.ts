import type { FastifyBaseLogger } from 'fastify';
import { LRUCache } from 'lru-cache';
import { messageOf } from '../base/errors.ts';
import type { Timings } from '../base/stopwatch.ts';
import { privateRangesOf, watermarkOf } from '../config/imgproxy.ts';
import { s3SettingsOf } from '../config/s3.ts';
import { type Shares, sharesOf } from '../config/shares.ts';
import { type Config, limitsOf } from '../config.ts';
import { bucketStore } from '../delivery/cache/bucket.ts';
import { FolderStore } from '../delivery/cache/folder.ts';
import { memoryStore } from '../delivery/cache/memory.ts';
import { ResultCache } from '../delivery/cache/result-cache.ts';
import type { Store } from '../delivery/cache/store.ts';
import { Delivery } from '../delivery/delivery.ts';
import { Originals } from '../delivery/originals.ts';
import { Renderer } from '../delivery/renderer.ts';
import type { DeliveryRequest } from '../delivery/request.ts';
import { isTracking, nameMatcher } from '../delivery/tracking.ts';
import type { Limits } from '../pipeline/limits.ts';
import { isAllowedHost, matchesSource } from '../sources/allowed-hosts.ts';
import { Intake, type Lease } from '../sources/intake.ts';
import type { ProxySettings } from '../sources/proxy.ts';
import { S3Client } from '../sources/s3/client.ts';
import type { Source } from '../sources/source.ts';
import { type SourceSettings, Sources } from '../sources/sources.ts';
import type { WorkerPool } from '../workers/pool.ts';
import type { Disposition } from './image-reply.ts';
import { createMetrics, type Metrics } from './metrics.ts';
import { Outbox } from './outbox.ts';

/** A request for an image, once it has been parsed. */
export interface Prepared {
  readonly wanted: DeliveryRequest;
  readonly disposition: Disposition;
  readonly warning?: string;
}

const PREPARED_BYTES = 4 * 2 ** 20;
const BYTES_PER_PREPARED = 2000;

/** What the routes of one app share. */
export interface Services {
  readonly config: Config;
  readonly limits: Limits;
  readonly shares: Shares;
  readonly pool: WorkerPool;
  /** Gives the share of memory and disk into which one request reads its files. */
  lease(): Lease;
  readonly outbox: Outbox;
  readonly sources: Sources;
  readonly fallback?: Source;
  readonly watermark?: Source;
  /** Parsed requests, by their `Accept` header and URL. */
  readonly prepared: LRUCache<string, Prepared>;
  readonly originals: Originals;
  readonly renderer: Renderer;
  readonly delivery: Delivery;
  readonly metrics: Metrics;
  /** Whether a query parameter is one that others add. */
  isIgnored(name: string): boolean;
  /** True once the app has begun to shut down. */
  closing: boolean;
  close(): Promise<void>;
}

function storeFor(
  config: Config,
  { cacheBytes: size, cacheIndexBytes }: Shares,
  s3: S3Client,
): Store | undefined {
  const { TRUESIZE_CACHE: place } = config;
  if (place === 'off') return undefined;
  if (place === 'memory') return memoryStore(size);
  if (place.kind === 'folder') return new FolderStore(place.path, size, cacheIndexBytes);
  return bucketStore(s3, place);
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

const proxiesOf = (config: Config): ProxySettings => ({
  http: config.HTTP_PROXY,
  https: config.HTTPS_PROXY,
  exceptions: config.NO_PROXY ?? [],
});

function sourcesFor(config: Config, shared: Pick<SourceSettings, 'maxBytes' | 'timeoutMs' | 's3'>): Sources {
  const { TRUESIZE_ALLOWED_HOSTS: hosts, IMGPROXY_ALLOWED_SOURCES: patterns } = config;
  return new Sources({
    ...shared,
    privateRanges: config.TRUESIZE_ALLOW_PRIVATE_URLS ? 'all' : privateRangesOf(config),
    allowsUrl: (url) => (hosts ? isAllowedHost(hosts, url) : !patterns || matchesSource(patterns, url)),
    // A base confines imgproxy, and our other routes must not undo that.
    base: hosts || config.TRUESIZE_ORIGIN ? undefined : config.IMGPROXY_BASE_URL,
    maxRedirects: config.IMGPROXY_MAX_REDIRECTS,
    proxies: proxiesOf(config),
    origin: config.TRUESIZE_ORIGIN,
    originHeaders: config.TRUESIZE_ORIGIN_HEADERS,
  });
}

export function createServices(config: Config, pool: WorkerPool, log: FastifyBaseLogger): Services {
  const limits = limitsOf(config);
  const shares = sharesOf(config);
  const intake = new Intake({
    sharedBytes: shares.intakeBytes - shares.fileBytes,
    overdraftBytes: shares.fileBytes,
    diskBytes: shares.intakeDiskBytes,
    mostWaiting: pool.settings.queue,
  });
  // A transfer waits for at most half of an upload's time limit, so that the sender is not blamed for our delay.
  const lease = () => intake.lease((1000 * config.TRUESIZE_UPLOAD_TIMEOUT) / 2);
  const outbox = new Outbox(pool.memory, config.TRUESIZE_REPLY_TIMEOUT * 1000);
  const metrics = createMetrics(pool, intake, shares.workers);
  const timeoutMs = config.TRUESIZE_FETCH_TIMEOUT * 1000;
  const s3 = new S3Client({ ...s3SettingsOf(config), proxies: proxiesOf(config), timeoutMs });
  const sources = sourcesFor(config, { maxBytes: shares.fileBytes, timeoutMs, s3 });
  const store = storeFor(config, shares, s3);
  const cache = store && cacheFor(config, store, metrics, log);
  const originals = new Originals({
    ttl: config.TRUESIZE_SOURCE_TTL,
    staleIfError: config.TRUESIZE_STALE_IF_ERROR,
    pool,
    keptBytes: shares.sourceCacheBytes,
    cache,
    onStale({ code, message }) {
      metrics.stale.inc();
      log.warn({ code, reason: message }, 'a source failed, and its last version is used');
    },
  });
  function onTimings(timings: Timings): void {
    for (const [stage, milliseconds] of Object.entries(timings))
      metrics.stages.observe({ stage }, milliseconds / 1000);
  }
  const renderer = new Renderer({ pool, limits, onTimings });
  const delivery = new Delivery({
    pool,
    renderer,
    originals,
    cache,
    lease,
    onEvent: (event) => metrics.delivery[event].inc(),
    onTimings,
  });
  const [fallback, watermark] = [config.TRUESIZE_FALLBACK, watermarkOf(config)].map(
    (asset) => asset && sources.asset(asset),
  );
  const isAlsoIgnored = nameMatcher(config.TRUESIZE_IGNORED_PARAMETERS ?? []);
  return {
    ...{ config, limits, shares, pool, lease, outbox, sources, originals, renderer, delivery, metrics },
    fallback,
    watermark,
    prepared: new LRUCache({
      maxSize: PREPARED_BYTES,
      sizeCalculation: (_, key) => 2 * key.length + BYTES_PER_PREPARED,
    }),
    isIgnored: (name) => isTracking(name) || isAlsoIgnored(name),
    closing: false,
    async close() {
      await Promise.all([pool.close(), sources.close(), cache?.close()]);
      await s3.close();
      originals.close();
      intake.disk.closeIdleFiles();
    },
  };
}

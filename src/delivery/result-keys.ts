import type { WorkerPool } from '../workers/pool.ts';
import { resultKey, sha256 } from './etag.ts';
import { releaseVersions } from './release.ts';
import type { DeliveryRequest } from './request.ts';
import { sourcesOf } from './request.ts';
import type { Version } from './versions.ts';

/** Names the result of a request, given the versions of its sources. */
export class ResultKeys {
  readonly #pool: WorkerPool;
  #software?: string;
  /** Hashing costs more than the rest of a cache hit, so each request remembers its latest key. */
  readonly #latest = new WeakMap<DeliveryRequest, { digests: string; key: string }>();

  constructor(pool: WorkerPool) {
    this.#pool = pool;
  }

  of(request: DeliveryRequest, versions: readonly Version[]): string {
    const digests = versions.map(({ digest }) => digest).join();
    const latest = this.#latest.get(request);
    if (latest?.digests === digests) return latest.key;
    // A new version of a codec library may give other bytes.
    this.#software ??= sha256([...releaseVersions(), ...this.#pool.libraries].join());
    // A file's name decides between formats that have no signature.
    const names = sourcesOf(request).map(({ name }) => name);
    const key = resultKey(versions[0].digest, [
      this.#software,
      request.options,
      request.place,
      names,
      digests,
    ]);
    this.#latest.set(request, { digests, key });
    return key;
  }
}

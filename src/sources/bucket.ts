import { setTimeout as sleep } from 'node:timers/promises';
import { AwsV4Signer } from 'aws4fetch';
import type { Dispatcher } from 'undici';
import { TruesizeError } from '../base/errors.ts';
import { type Allowance, collect } from './collect.ts';
import type { BucketLocation } from './location.ts';
import { createAgent, etagOf, readImageBody, send, withDeadline } from './response.ts';
import { encodePath, fileNameOf, type Loaded, type Source } from './source.ts';

export interface S3Settings {
  readonly region: string;
  /** Absent for Amazon's own. */
  readonly endpoint?: URL;
  readonly addressing?: 'path' | 'virtual';
  /** Without them, requests are anonymous. */
  readonly credentials?: { accessKeyId: string; secretAccessKey: string; sessionToken?: string };
}

const MOST_ERROR_BYTES = 64 * 1024;

/** S3 asks its clients to try again after these. */
const TRANSIENT = [500, 502, 503, 504];

/** A 503 means to slow down, so the second try waits for a random part of this. */
const MOST_BACKOFF_MS = 200;

/** The bucket's address, ending in a slash. */
export function bucketUrl(bucket: string, { region, endpoint, addressing }: S3Settings): string {
  const domain = region.startsWith('cn-') ? 'amazonaws.com.cn' : 'amazonaws.com';
  const { protocol, host, pathname } = endpoint ?? new URL(`https://s3.${region}.${domain}`);
  const base = `${host}${pathname.replace(/\/$/, '')}`;
  // Other stores rarely have a host name for each bucket, and Amazon's certificate covers no name with a dot.
  const style = addressing ?? (endpoint || !/^[a-z\d-]+$/.test(bucket) ? 'path' : 'virtual');
  return style === 'path' ? `${protocol}//${base}/${bucket}/` : `${protocol}//${bucket}.${base}/`;
}

/** Of an error document only the code is shown: the rest names the bucket and the access key. */
async function refusalOf({ statusCode, headers, body }: Dispatcher.ResponseData): Promise<TruesizeError> {
  const document = await collect(body, 'error', { maxBytes: MOST_ERROR_BYTES }).catch(() => '');
  const code = /<Code>(\w{1,64})<\/Code>/.exec(document.toString())?.[1];
  if ((statusCode === 404 && code !== 'NoSuchBucket') || code === 'KeyTooLongError')
    return new TruesizeError('not_found', 'The bucket has no such object.');
  const region = /^[\w-]{1,32}$/.exec(String(headers['x-amz-bucket-region'] ?? ''))?.[0];
  const hint =
    code === 'AccessDenied'
      ? ' Without s3:ListBucket, that is also its answer for a missing object.'
      : region && statusCode < 403
        ? ` It is in the region ${region}: set AWS_REGION to that.`
        : '';
  const detail = `The bucket answered with status ${statusCode}${code ? ` (${code})` : ''}.${hint}`;
  return new TruesizeError('source_failed', detail);
}

/** The objects under one prefix. The operator chose the endpoint, so it is not guarded; no redirect is followed. */
export class Bucket {
  readonly #base: string;
  readonly #settings: S3Settings;
  readonly #agent = createAgent();
  readonly #signingKeys = new Map<string, ArrayBuffer>();

  constructor({ bucket, prefix }: BucketLocation, settings: S3Settings) {
    this.#base = bucketUrl(bucket, settings) + encodePath(prefix);
    this.#settings = settings;
  }

  /** Undefined if the object still has that `etag`. */
  async get(
    key: string,
    allowance: Allowance,
    signal: AbortSignal,
    etag?: string,
  ): Promise<Loaded | undefined> {
    const response = await this.#send('GET', key, signal, etag ? { 'if-none-match': etag } : {});
    if (response.statusCode === 304 && etag) return void (await response.body.dump());
    if (response.statusCode !== 200) throw await refusalOf(response);
    return {
      bytes: await readImageBody(response, allowance),
      name: fileNameOf(key),
      validator: etagOf(response),
    };
  }

  async put(key: string, bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    const response = await this.#send(
      'PUT',
      key,
      signal,
      { 'content-type': 'application/octet-stream' },
      bytes,
    );
    if (response.statusCode !== 200) throw await refusalOf(response);
    await response.body.dump();
  }

  source(key: string, { maxBytes, timeoutMs }: { maxBytes: number; timeoutMs: number }): Source {
    return {
      id: `bucket ${key}`,
      name: fileNameOf(key),
      read: ({ signal: left, lease }, etag) =>
        withDeadline('the bucket', timeoutMs, left, (signal) =>
          this.get(key, { maxBytes, lease }, signal, etag),
        ),
    };
  }

  close(): Promise<void> {
    return this.#agent.destroy();
  }

  async #authorisation(method: string, url: string): Promise<Record<string, string>> {
    const { region, credentials } = this.#settings;
    if (!credentials) return {};
    const signer = new AwsV4Signer({
      ...credentials,
      method,
      url,
      region,
      service: 's3',
      cache: this.#signingKeys,
    });
    const headers: Record<string, string> = {};
    (await signer.sign()).headers.forEach((value, name) => {
      headers[name] = value;
    });
    return headers;
  }

  async #send(method: 'GET' | 'PUT', key: string, signal: AbortSignal, own: object, body?: Uint8Array) {
    const url = this.#base + encodePath(key);
    const headers = { ...own, ...(await this.#authorisation(method, url)) };
    const attempt = () => send(url, { method, headers, body, signal, dispatcher: this.#agent });
    const response = await attempt();
    if (!TRANSIENT.includes(response.statusCode)) return response;
    await response.body.dump();
    await sleep(Math.random() * MOST_BACKOFF_MS, undefined, { signal });
    return attempt();
  }
}

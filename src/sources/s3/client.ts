import { unescape as percentDecode } from 'node:querystring';
import { AwsV4Signer } from 'aws4fetch';
import { TruesizeError } from '../../base/errors.ts';
import { HttpClient, type Incoming, type Outgoing } from '../client.ts';
import { isRefusalStatus, Outage, withRetries } from '../outage.ts';
import type { ProxySettings } from '../proxy.ts';
import {
  conditionFor,
  discard,
  outageOf,
  readingOf,
  shortText,
  UNAUTHORISED,
  withDeadline,
} from '../response.ts';
import { encodeComponent, fileNameOf, type ReadContext, type Reading, type Source } from '../source.ts';
import { type Addressing, bucketUrl, targetOf } from './address.ts';
import { type Credentials, elementText, type Issuer, TemporaryCredentials } from './credentials.ts';

export interface S3Settings extends Addressing {
  /** Without them, requests are anonymous. */
  readonly credentials?: Credentials | Issuer;
  readonly proxies?: ProxySettings;
  /** For one operation, retries included. */
  readonly timeoutMs: number;
}

export interface ObjectName {
  readonly bucket: string;
  readonly key: string;
}

type Operation = Pick<Outgoing, 'method' | 'headers' | 'body'> & { readonly query?: string };

/** S3 asks its clients to try again after these. Some stores give the codes under other statuses. */
const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];
const TRANSIENT_CODES = ['SlowDown', 'RequestTimeout', 'Throttling', 'ThrottlingException'];

const EXPIRED_CODES = ['ExpiredToken', 'TokenRefreshRequired'];

const MOST_REDIRECTS = 3;

const encodeKey = (key: string): string => key.split('/').map(encodeComponent).join('/');

/** A client error other than a denial, such as a missing bucket, is a fault in the service's configuration. */
function failureOf(response: Incoming, code: string, detail: string): TruesizeError {
  const { statusCode } = response;
  const isTransient = TRANSIENT_STATUSES.includes(statusCode) || TRANSIENT_CODES.includes(code);
  if (isTransient || !isRefusalStatus(statusCode)) return outageOf(response, detail, isTransient);
  return new TruesizeError(UNAUTHORISED.includes(statusCode) ? 'source_denied' : 'source_failed', detail);
}

/** The operator chose the endpoint, so it is not guarded. */
export class S3Client {
  readonly #settings: S3Settings;
  readonly #http: HttpClient;
  /** A platform's own endpoints for credentials are never behind a proxy. */
  readonly #local = new HttpClient();
  readonly #credentials?: Credentials | TemporaryCredentials;
  readonly #signingKeys = new Map<string, ArrayBuffer>();
  /** The region of each bucket that has redirected us. */
  readonly #regions = new Map<string, string>();

  constructor(settings: S3Settings) {
    const { credentials: given, proxies } = settings;
    this.#settings = settings;
    this.#http = new HttpClient({ proxies });
    this.#credentials =
      given && 'kind' in given
        ? new TemporaryCredentials(given, given.kind === 'web identity' ? this.#http : this.#local)
        : given;
  }

  async get(name: ObjectName, maxBytes: number, context: ReadContext, validator?: string): Promise<Reading> {
    const response = await this.#perform(name, context, { headers: conditionFor(validator) });
    return readingOf(response, { maxBytes, lease: context.lease }, validator);
  }

  async put(name: ObjectName, body: Uint8Array, context: ReadContext): Promise<void> {
    const headers = { 'content-type': 'application/octet-stream' };
    await (await this.#perform(name, context, { method: 'PUT', headers, body })).body.dump();
  }

  async delete(name: ObjectName, context: ReadContext): Promise<void> {
    await (await this.#perform(name, context, { method: 'DELETE' })).body.dump();
  }

  /** The file names of the first thousand objects whose keys start with `key`. They must need no escaping in XML. */
  async list({ bucket, key }: ObjectName, context: ReadContext): Promise<string[]> {
    const query = `?list-type=2&prefix=${encodeComponent(key)}`;
    const xml = await (await this.#perform({ bucket, key: '' }, context, { query })).body.text();
    return [...xml.matchAll(/[\w.]*(?=<\/Key>)/g)].map(([name]) => name).filter(Boolean);
  }

  source(name: ObjectName, maxBytes: number): Source {
    return {
      id: `bucket ${bucketUrl(name.bucket, this.#settings)}/${name.key}`,
      name: fileNameOf(name.key),
      remote: true,
      read: (context, validator) =>
        withDeadline('the bucket', this.#settings.timeoutMs, context, (signal) =>
          this.get(name, maxBytes, { ...context, signal }, validator),
        ),
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.#http.close(), this.#local.close()]);
  }

  async #authorisation(method: string, address: string, region: string): Promise<Record<string, string>> {
    const held = this.#credentials;
    const credentials = held instanceof TemporaryCredentials ? await held.get() : held;
    if (!credentials) return {};
    const cache = this.#signingKeys;
    const signer = new AwsV4Signer({ ...credentials, method, url: address, region, service: 's3', cache });
    // The signer takes its path from a `URL`, which is not the one that is sent.
    Object.assign(signer, { encodedPath: encodeKey(percentDecode(targetOf(address).split('?')[0])) });
    const headers: Record<string, string> = {};
    (await signer.sign()).headers.forEach((value, name) => {
      headers[name] = value;
    });
    return headers;
  }

  /** Gives a success or a 304. */
  #perform({ bucket, key }: ObjectName, context: ReadContext, operation: Operation): Promise<Incoming> {
    const { method = 'GET', query = '', body } = operation;
    return withRetries(context, this.#settings.timeoutMs, async () => {
      const region = this.#regions.get(bucket) ?? this.#settings.region;
      let address = bucketUrl(bucket, { ...this.#settings, region }) + (key && `/${encodeKey(key)}`) + query;
      for (let redirects = 0; ; redirects++) {
        const [url, path] = [new URL(address), targetOf(address)];
        const signed = await this.#authorisation(method, address, region);
        const headers = { ...context.trace, ...operation.headers, ...signed };
        const response = await this.#http.send(url, { method, path, headers, body, signal: context.signal });
        if (response.statusCode < 300 || response.statusCode === 304) return response;
        const next = redirects < MOST_REDIRECTS && temporaryAddress(response, url);
        if (!next) throw await this.#refusalOf(response, bucket, region);
        discard(response);
        address = next;
      }
    });
  }

  /** Of an error document only the code is shown: the rest names the bucket and the access key. */
  async #refusalOf(response: Incoming, bucket: string, asked: string): Promise<TruesizeError> {
    const { statusCode, headers } = response;
    const code = /^\w{1,64}$/.exec(elementText(await shortText(response), 'Code') ?? '')?.[0] ?? '';
    if ((statusCode === 404 && code !== 'NoSuchBucket') || code === 'KeyTooLongError')
      return new TruesizeError('not_found', 'The bucket has no such object.');
    const hint =
      code === 'AccessDenied' ? ' Without s3:ListBucket, that is also its answer for a missing object.' : '';
    const detail = `The bucket answered with status ${statusCode}${code && ` (${code})`}.${hint}`;
    const region = /^[\w-]{1,32}$/.exec(String(headers['x-amz-bucket-region'] ?? ''))?.[0];
    if (region && region !== asked && statusCode < 403) this.#regions.set(bucket, region);
    else if (EXPIRED_CODES.includes(code) && this.#credentials instanceof TemporaryCredentials)
      this.#credentials.forget();
    else return failureOf(response, code, detail);
    return new Outage('source_failed', detail, { retryAfterMs: 0 });
  }
}

/**
 * The address to which a new bucket redirects until its name has spread in DNS. Credentials are never sent there
 * without TLS.
 */
function temporaryAddress({ statusCode, headers: { location } }: Incoming, from: URL): string | undefined {
  if (statusCode !== 307 || typeof location !== 'string') return undefined;
  const address = /^\/(?!\/)/.test(location) ? from.origin + location : location;
  return URL.canParse(address) && ['https:', from.protocol].includes(new URL(address).protocol)
    ? address
    : undefined;
}

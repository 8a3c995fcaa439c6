import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { quote, TruesizeError } from '../base/errors.ts';
import { cacheHeadersOf } from './cache-policy.ts';
import type { Incoming } from './client.ts';
import { type Allowance, collect, tooManyBytes } from './collect.ts';
import { parseHttpDate } from './http-date.ts';
import { isRefusalStatus, Outage } from './outage.ts';
import type { ReadContext, Reading } from './source.ts';

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

const UNDECODED = ['zstd', 'compress', 'x-compress'];
const MOST_CODINGS = 2;

/** Some servers compress whatever was asked for. Codings are listed in the order in which they were applied. */
function decodedBody(response: Incoming): Readable {
  const codings = String(response.headers['content-encoding'] ?? '')
    .toLowerCase()
    .split(',');
  // Unknown codings are ignored. Stores repeat whatever the uploader wrote there, such as `binary` or `utf-8`.
  const decoders = codings.flatMap((coding) => DECODERS.get(coding.trim()) ?? []);
  if (decoders.length > MOST_CODINGS || codings.some((coding) => UNDECODED.includes(coding.trim()))) {
    discard(response);
    const detail = `The source answered in the content coding ${quote(codings.join())}, which was not asked for.`;
    throw new Outage('source_failed', detail);
  }
  // A failure in any stream reaches whoever reads the last.
  return decoders.reduceRight<Readable>(
    (body, decoder) => pipeline(body, decoder(), () => {}),
    response.body,
  );
}

export function discard({ body }: Incoming): void {
  body.on('error', () => {}).destroy();
}

/** Reads a short body, such as an error document. Gives empty text if it is long or broken off. */
export const shortText = (response: Incoming): Promise<string> =>
  collect(response.body, 'answer', { maxBytes: 64 * 1024 })
    .then(String, () => '')
    .finally(() => discard(response));

/** Last-Modified counts in seconds, so it misses a second change in the second in which it was sent. */
function validatorOf({ headers: { etag, date, 'last-modified': modified } }: Incoming): string | undefined {
  if (typeof etag === 'string' && etag !== '') return `tag ${etag}`;
  const now = Date.parse(String(date)) || Date.now();
  return now - Date.parse(String(modified)) >= 1000 ? `date ${modified}` : undefined;
}

export function conditionFor(validator = ''): Record<string, string> {
  const [, kind, value] = /^(tag|date) (.*)$/.exec(validator) ?? [];
  return kind ? { [kind === 'tag' ? 'if-none-match' : 'if-modified-since']: value } : {};
}

/** Many servers answer If-Modified-Since with 304 even when an older file has been put back. Its date gives that away. */
export function isOtherFile({ statusCode, headers }: Incoming, validator = ''): boolean {
  const since = conditionFor(validator)['if-modified-since'];
  const modified = headers['last-modified'];
  return statusCode === 304 && !!since && !!modified && Date.parse(String(modified)) !== Date.parse(since);
}

/** From Retry-After, which is a number of seconds or a date. */
function askedWaitMs({ headers }: Incoming): number {
  const asked = String(headers['retry-after']);
  return Math.max(0, /^\d+$/.test(asked) ? Number(asked) * 1000 : (parseHttpDate(asked) ?? 0) - Date.now());
}

export const outageOf = (response: Incoming, detail: string, isTransient: boolean): Outage =>
  new Outage('source_failed', detail, { retryAfterMs: isTransient ? askedWaitMs(response) : undefined });

/** The statuses by which a web server says that it is busy. */
const BUSY = [408, 429, 503];

/** The statuses that may mean that our credentials are wrong. */
export const UNAUTHORISED = [401, 403];

/** A refusal must reach the caller as a 4xx, since a CDN answers a 5xx with its stale copy of the image. */
function failureOf(response: Incoming): TruesizeError {
  const { statusCode } = response;
  const detail = `The source answered with status ${statusCode}.`;
  if (statusCode === 404 || statusCode === 410) return new TruesizeError('not_found', detail);
  if (!isRefusalStatus(statusCode)) return outageOf(response, detail, BUSY.includes(statusCode));
  const hint = UNAUTHORISED.includes(statusCode)
    ? ' The image is not public, or the credentials for it are wrong.'
    : '';
  return new TruesizeError('source_denied', detail + hint);
}

/** The length of a 206's range, if that is the whole file. Some servers answer so although no range was asked for. */
function wholeRangeOf({ statusCode, headers }: Incoming): number | undefined {
  const [, last, total] = /^bytes 0-(\d+)\/(\d+|\*)$/i.exec(String(headers['content-range'])) ?? [];
  const length = Number(last) + 1;
  return statusCode === 206 && (total === '*' || Number(total) === length) ? length : undefined;
}

/** `validator` is the one that the request was conditional on. */
export async function readingOf(
  response: Incoming,
  allowance: Allowance,
  validator?: string,
): Promise<Reading> {
  const { maxBytes } = allowance;
  const { statusCode, headers } = response;
  const caching = cacheHeadersOf(headers);
  if (statusCode === 304 && validator) return response.body.dump().then(() => ({ validator, caching }));
  const range = wholeRangeOf(response);
  const declared = Number(headers['content-length']) || range || 0;
  const whole = statusCode === 200 || statusCode === 203 || declared === range;
  if (whole && declared <= maxBytes) {
    const body = decodedBody(response);
    const bytes = await collect(body, 'source', allowance, declared).catch((error) => {
      body.destroy();
      throw error;
    });
    if (bytes.length === 0) throw new Outage('source_failed', 'The source answered with an empty file.');
    if (range && bytes.length < range && !headers['content-encoding'])
      throw new Outage('source_failed', 'The source sent less than its Content-Range says.');
    return { bytes, validator: validatorOf(response), caching };
  }
  discard(response);
  throw whole ? tooManyBytes('source', maxBytes) : failureOf(response);
}

/** Bounds a whole fetch in time, and gives its failures their error codes. A wait for our own memory does not count. */
export async function withDeadline<T>(
  host: string,
  timeoutMs: number,
  { signal: left, lease }: ReadContext,
  fetch: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  left.throwIfAborted();
  const controller = new AbortController();
  const abort = () => controller.abort(left.reason);
  const ownTime = () => performance.now() - (lease?.waitedMs() ?? 0);
  const deadline = ownTime() + timeoutMs;
  const expire = () => {
    const remaining = deadline - ownTime();
    if (remaining > 0) timer = setTimeout(expire, remaining);
    else abort();
  };
  let timer = setTimeout(expire, timeoutMs);
  left.addEventListener('abort', abort);
  const { signal } = controller;
  try {
    // A signal is not enough, because undici ignores it while it connects. So the request also races the signal.
    return await new Promise<T>((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      fetch(signal).then(resolve, reject);
    });
  } catch (error) {
    if (error instanceof TruesizeError || left.aborted) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (signal.aborted) {
      const detail = `The source did not answer in full within ${timeoutMs / 1000} seconds.`;
      throw new Outage('source_timeout', detail);
    }
    if (code === 'UND_ERR_CONNECT_TIMEOUT' || code === 'ETIMEDOUT')
      throw new Outage('source_timeout', `The connection to ${host} timed out.`);
    const detail = `The image could not be fetched from ${host} (${code ?? 'the connection failed'}).`;
    throw new Outage('source_failed', detail, { cause: error });
  } finally {
    clearTimeout(timer);
    left.removeEventListener('abort', abort);
  }
}

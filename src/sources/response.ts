import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { quote, TruesizeError } from '../base/errors.ts';
import { cachePolicyOf } from './cache-policy.ts';
import type { Incoming } from './client.ts';
import { type Allowance, collect, tooManyBytes } from './collect.ts';
import { isOutageStatus, Outage } from './outage.ts';
import type { Reading } from './source.ts';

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
    throw new TruesizeError('source_failed', detail);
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
export const shortText = ({ body }: Incoming): Promise<string> =>
  collect(body, 'answer', { maxBytes: 64 * 1024 }).then(String, () => '');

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
  return Math.max(0, /^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now() || 0);
}

export const failureOf = (response: Incoming, detail: string, isTransient: boolean): TruesizeError =>
  isTransient || isOutageStatus(response.statusCode)
    ? new Outage('source_failed', detail, { retryAfterMs: isTransient ? askedWaitMs(response) : undefined })
    : new TruesizeError('source_failed', detail);

/** The statuses by which a web server says that it is busy. */
const BUSY = [408, 429, 503];

/** `validator` is the one that the request was conditional on. */
export async function readingOf(
  response: Incoming,
  allowance: Allowance,
  validator?: string,
): Promise<Reading> {
  const { maxBytes } = allowance;
  const { statusCode, headers } = response;
  const policy = cachePolicyOf(headers);
  // Without the header, the Cache-Control that came with the bytes still holds, and outranks Expires.
  if (statusCode === 304 && validator)
    return response.body
      .dump()
      .then(() => ({ validator, policy: headers['cache-control'] ? policy : undefined }));
  const declared = Number(headers['content-length']) || 0;
  const whole = statusCode === 200 || statusCode === 203;
  if (whole && declared <= maxBytes) {
    const bytes = await collect(decodedBody(response), 'source', allowance, declared);
    if (bytes.length === 0) throw new Outage('source_failed', 'The source answered with an empty file.');
    return { bytes, validator: validatorOf(response), policy };
  }
  discard(response);
  if (whole) throw tooManyBytes('source', maxBytes);
  const detail = `The source answered with status ${statusCode}.`;
  if (statusCode === 404 || statusCode === 410) throw new TruesizeError('not_found', detail);
  throw failureOf(response, detail, BUSY.includes(statusCode));
}

/** Bounds a whole fetch in time, and gives its failures their error codes. */
export async function withDeadline<T>(
  host: string,
  timeoutMs: number,
  left: AbortSignal,
  fetch: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  left.throwIfAborted();
  const controller = new AbortController();
  const abort = () => controller.abort(left.reason);
  const timer = setTimeout(abort, timeoutMs);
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

import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { Agent, type Dispatcher, request } from 'undici';
import { quote, TruesizeError } from '../base/errors.ts';
import { type Allowance, collect, tooManyBytes } from './collect.ts';

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

const UNDECODED = ['zstd', 'compress', 'x-compress'];
const MOST_CODINGS = 2;

const CLOSED = ['UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE'];

/** Some servers compress whatever was asked for. Codings are listed in the order in which they were applied. */
function decodedBody(response: Dispatcher.ResponseData): Readable {
  const codings = String(response.headers['content-encoding'] ?? '')
    .toLowerCase()
    .split(',');
  // Stores repeat whatever the uploader wrote there, such as `binary` or `utf-8`, over bytes that are not coded.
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

/** Without undici's own limits of five minutes, which would cut a longer one of ours short. */
export const createAgent = (connect?: Agent.Options['connect']): Agent =>
  new Agent({ connect, headersTimeout: 0, bodyTimeout: 0 });

/** A server may close a kept connection just as it is used again. The request is idempotent, and is sent once more. */
export function send(
  url: string | URL,
  options: Parameters<typeof request<null>>[1],
): Promise<Dispatcher.ResponseData> {
  return request(url, options).catch((error) =>
    CLOSED.includes(error.code) ? request(url, options) : Promise.reject(error),
  );
}

export function discard({ body }: Dispatcher.ResponseData): void {
  body.on('error', () => {}).destroy();
}

/**
 * Last-Modified is no substitute: it misses a second change within a second, and many servers answer
 * If-Modified-Since with 304 when an older file has been put back.
 */
export const etagOf = ({ headers: { etag } }: Dispatcher.ResponseData): string | undefined =>
  typeof etag === 'string' && etag !== '' ? etag : undefined;

export async function readImageBody(
  response: Dispatcher.ResponseData,
  allowance: Allowance,
): Promise<Buffer> {
  const { maxBytes } = allowance;
  const { statusCode, headers } = response;
  const declared = Number(headers['content-length']) || 0;
  const whole = statusCode === 200 || statusCode === 203;
  if (whole && declared <= maxBytes) return collect(decodedBody(response), 'source', allowance, declared);
  discard(response);
  if (whole) throw tooManyBytes('source', maxBytes);
  const missing = statusCode === 404 || statusCode === 410;
  throw new TruesizeError(
    missing ? 'not_found' : 'source_failed',
    `The source answered with status ${statusCode}.`,
  );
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
    // A race and not only a signal: undici heeds none while it connects.
    return await new Promise<T>((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      fetch(signal).then(resolve, reject);
    });
  } catch (error) {
    if (error instanceof TruesizeError || left.aborted) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (signal.aborted) {
      const detail = `The source did not answer in full within ${timeoutMs / 1000} seconds.`;
      throw new TruesizeError('source_timeout', detail);
    }
    if (code === 'UND_ERR_CONNECT_TIMEOUT' || code === 'ETIMEDOUT')
      throw new TruesizeError('source_timeout', `The connection to ${host} timed out.`);
    const detail = `The image could not be fetched from ${host} (${code ?? 'the connection failed'}).`;
    throw new TruesizeError('source_failed', detail, { cause: error });
  } finally {
    clearTimeout(timer);
    left.removeEventListener('abort', abort);
  }
}

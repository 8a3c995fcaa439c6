import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import type { Dispatcher } from 'undici';
import { TruesizeError } from '../base/errors.ts';
import { collect, tooManyBytes } from './collect.ts';

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** Some servers compress whatever was asked for. */
function decodedBody({ headers, body }: Dispatcher.ResponseData): Readable {
  const coding = String(headers['content-encoding'] ?? '')
    .trim()
    .toLowerCase();
  const decoder = DECODERS.get(coding);
  // A failure in either stream reaches whoever reads the last.
  return decoder ? pipeline(body, decoder(), () => {}) : body;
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

export async function readImageBody(response: Dispatcher.ResponseData, maxBytes: number): Promise<Buffer> {
  const { statusCode, headers } = response;
  const declared = Number(headers['content-length']) || 0;
  const whole = statusCode === 200 || statusCode === 203;
  if (whole && declared <= maxBytes) return collect(decodedBody(response), 'source', maxBytes, declared);
  discard(response);
  if (whole) throw tooManyBytes('source', maxBytes);
  const missing = statusCode === 404 || statusCode === 410;
  throw new TruesizeError(
    missing ? 'not_found' : 'source_failed',
    `The source answered with status ${statusCode}.`,
  );
}

/** Bounds a whole fetch in time, and puts its failures in the contract's terms. */
export async function withDeadline<T>(
  host: string,
  timeoutMs: number,
  left: AbortSignal,
  fetch: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const deadline = AbortSignal.timeout(Math.ceil(timeoutMs));
  try {
    return await fetch(AbortSignal.any([deadline, left]));
  } catch (error) {
    if (error instanceof TruesizeError || left.aborted) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (deadline.aborted || code?.includes('TIMEOUT')) {
      const detail = `The source did not answer in full within ${timeoutMs / 1000} seconds.`;
      throw new TruesizeError('source_timeout', detail);
    }
    const detail = `The image could not be fetched from ${host} (${code ?? 'the connection failed'}).`;
    throw new TruesizeError('source_failed', detail, { cause: error });
  }
}

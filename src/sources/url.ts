import { unescape as percentDecode } from 'node:querystring';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { Agent, type Dispatcher, request } from 'undici';
import { invalidParameter, quote, TruesizeError } from '../base/errors.ts';
import type { Input } from '../pipeline/open.ts';
import { guardedConnector } from './address-guard.ts';
import { type HostPattern, isAllowedHost } from './allowed-hosts.ts';
import { collect, tooManyBytes } from './collect.ts';

export interface FetchSettings {
  /** Whether an IP address may be connected to. */
  readonly allowsAddress: (address: string) => boolean;
  /** Undefined allows any host. */
  readonly allowedHosts?: readonly HostPattern[];
  readonly maxBytes: number;
  /** For the whole fetch, redirects and body included. */
  readonly timeoutMs: number;
}

const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

const isWeb = (url: URL): boolean => url.protocol === 'http:' || url.protocol === 'https:';

const failed = (detail: string, cause?: unknown) => new TruesizeError('source_failed', detail, { cause });

/** The text is not echoed: it may hold a password. */
export function parseSourceUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !isWeb(url))
    throw invalidParameter('url must be a whole address that starts with http:// or https://.');
  return url;
}

function headersFor({ username, password }: URL): Record<string, string> {
  const headers = { 'user-agent': 'truesize', accept: '*/*', 'accept-encoding': 'identity' };
  if (!username && !password) return headers;
  return {
    ...headers,
    authorization: `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString('base64')}`,
  };
}

/** Some servers compress whatever was asked for. */
function decodedBody({ headers, body }: Dispatcher.ResponseData): Readable {
  const coding = String(headers['content-encoding'] ?? '')
    .trim()
    .toLowerCase();
  const decoder = DECODERS.get(coding);
  // A failure in either stream reaches whoever reads the last.
  return decoder ? pipeline(body, decoder(), () => {}) : body;
}

function discard({ body }: Dispatcher.ResponseData): void {
  body.on('error', () => {}).destroy();
}

export class UrlSource {
  readonly #settings: FetchSettings;
  readonly #agent: Agent;

  constructor(settings: FetchSettings) {
    this.#settings = settings;
    this.#agent = new Agent({ connect: guardedConnector(settings.allowsAddress, settings.timeoutMs) });
  }

  async fetch(url: URL, left?: AbortSignal): Promise<Input> {
    const { timeoutMs } = this.#settings;
    const deadline = AbortSignal.timeout(timeoutMs);
    try {
      const response = await this.#follow(url, left ? AbortSignal.any([deadline, left]) : deadline);
      return { bytes: await this.#read(response), name: percentDecode(url.pathname.replace(/.*\//, '')) };
    } catch (error) {
      if (error instanceof TruesizeError || left?.aborted) throw error;
      const { code } = error as NodeJS.ErrnoException;
      if (deadline.aborted || code?.includes('TIMEOUT')) {
        throw new TruesizeError(
          'source_timeout',
          `The source did not answer in full within ${timeoutMs / 1000} seconds.`,
        );
      }
      throw failed(
        `The image could not be fetched from ${url.host} (${code ?? 'the connection failed'}).`,
        error,
      );
    }
  }

  close(): Promise<void> {
    return this.#agent.destroy();
  }

  async #follow(first: URL, signal: AbortSignal): Promise<Dispatcher.ResponseData> {
    const { allowedHosts } = this.#settings;
    let url = first;
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      if (allowedHosts && !isAllowedHost(allowedHosts, url)) {
        throw new TruesizeError(
          'forbidden_source',
          `The host ${quote(url.host)} is not among the allowed hosts.`,
        );
      }
      const response = await request(url, { dispatcher: this.#agent, headers: headersFor(url), signal });
      if (!REDIRECTS.includes(response.statusCode)) return response;
      discard(response);
      const { location } = response.headers;
      // Resolving keeps a URL's credentials only where the target names no host of its own.
      const next =
        typeof location === 'string' && URL.canParse(location, url.href) ? new URL(location, url) : undefined;
      if (!next || !isWeb(next))
        throw failed('The source redirects to something that is not an http or https URL.');
      url = next;
    }
    throw failed(`The source redirects more than ${MOST_REDIRECTS} times.`);
  }

  async #read(response: Dispatcher.ResponseData): Promise<Buffer> {
    const { statusCode, headers } = response;
    const { maxBytes } = this.#settings;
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
}

import { createHash } from 'node:crypto';
import { invalidParameter, quote, TruesizeError } from '../base/errors.ts';
import { guardFor } from './address-guard.ts';
import { basicCredentialsIn, HttpClient, type Incoming } from './client.ts';
import { isWeb } from './location.ts';
import { Outage, withRetries } from './outage.ts';
import type { ProxySettings } from './proxy.ts';
import { conditionFor, discard, isOtherFile, readingOf, withDeadline } from './response.ts';
import { fileNameOfUrl, type ReadContext, type Reading, type Source } from './source.ts';

export interface FetchSettings {
  /** Which addresses may be connected to, besides public ones. */
  readonly privateRanges: readonly string[] | 'all';
  readonly allowsUrl: (url: URL) => boolean;
  readonly proxies?: ProxySettings;
  readonly maxRedirects: number;
  readonly maxBytes: number;
  /** For the whole fetch, redirects, retries and body included. */
  readonly timeoutMs: number;
}

const REDIRECTS = [301, 302, 303, 307, 308];

const failed = (detail: string) => new Outage('source_failed', detail);

/** The text is not echoed: it may hold a password. */
export function parseSourceUrl(text: string, parameter = 'url'): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !isWeb(url))
    throw invalidParameter(`${parameter} must be a whole address that starts with http:// or https://.`);
  return url;
}

function headersFor(url: URL): Record<string, string> {
  const authorization = basicCredentialsIn(url);
  return {
    'user-agent': 'truesize',
    accept: '*/*',
    'accept-encoding': 'identity',
    ...(authorization && { authorization }),
  };
}

/**
 * A validator means something only at the address that gave it, and a redirect may lead elsewhere next time. The
 * address is hashed, since validators are stored and it may hold a token.
 */
const scopeOf = (url: URL): string => `${createHash('sha256').update(url.href).digest('base64url')} `;

/** undici gives a header's bytes as Latin-1. A browser would send those past ASCII back as they came. */
const escaped = (header: string): string =>
  header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);

function redirectTarget({ headers }: Incoming, from: URL): URL {
  const location = typeof headers.location === 'string' && escaped(headers.location);
  // Resolving keeps a URL's credentials only where the target names no host of its own.
  const next = location && URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (next && isWeb(next)) return next;
  throw failed('The source redirects to something that is not an http or https URL.');
}

/** A server that the operator chose, which need pass no guard. */
interface Trusted {
  /** Its scheme, host and port. */
  readonly origin: string;
  /** Sent to it alone. */
  readonly headers: Readonly<Record<string, string>>;
}

export class UrlSource {
  readonly #settings: FetchSettings;
  readonly #guarded: HttpClient;
  readonly #unguarded: HttpClient;

  constructor(settings: FetchSettings) {
    const { privateRanges, timeoutMs, proxies } = settings;
    const guard = privateRanges === 'all' ? undefined : { allows: guardFor(privateRanges), timeoutMs };
    this.#settings = settings;
    this.#guarded = new HttpClient({ guard, proxies });
    this.#unguarded = new HttpClient({ proxies });
  }

  /** For an address that a caller chose. It is checked at once, so that no cache answers for one that is not allowed. */
  at(url: URL): Source {
    this.#check(url);
    return this.#source(url, `url ${this.#settings.privateRanges}`);
  }

  /** For an address that the operator chose, whose host callers are not told. */
  trusted(url: URL, headers: Trusted['headers'] = {}): Source {
    return this.#source(url, `origin ${JSON.stringify(headers)}`, { origin: url.origin, headers });
  }

  async close(): Promise<void> {
    await Promise.all([this.#guarded.close(), this.#unguarded.close()]);
  }

  #source(url: URL, rights: string, trusted?: Trusted): Source {
    const { timeoutMs } = this.#settings;
    return {
      id: `${rights} ${url.href}`,
      name: fileNameOfUrl(url),
      remote: true,
      read: (asked, validator) =>
        withDeadline(trusted ? 'the origin' : url.host, timeoutMs, asked, (signal) => {
          const context = { ...asked, signal };
          return withRetries(context, timeoutMs, () => this.#follow(url, context, validator, trusted));
        }),
    };
  }

  #check(url: URL): void {
    if (this.#settings.allowsUrl(url)) return;
    throw new TruesizeError(
      'forbidden_source',
      `The address at ${quote(url.host)} is not among the allowed hosts or sources.`,
    );
  }

  #send(url: URL, { signal, trace }: ReadContext, validator?: string, trusted?: Trusted): Promise<Incoming> {
    const headers = { ...headersFor(url), ...trace, ...conditionFor(validator) };
    if (url.origin === trusted?.origin)
      return this.#unguarded.send(url, { headers: { ...headers, ...trusted.headers }, signal });
    this.#check(url);
    return this.#guarded.send(url, { headers, signal });
  }

  async #follow(first: URL, context: ReadContext, known?: string, trusted?: Trusted): Promise<Reading> {
    const { maxBytes, maxRedirects } = this.#settings;
    let url = first;
    for (let redirects = 0; redirects <= maxRedirects; redirects++) {
      const scope = scopeOf(url);
      const validator = known?.startsWith(scope) ? known.slice(scope.length) : undefined;
      const response = await this.#send(url, context, validator, trusted);
      if (isOtherFile(response, validator)) {
        discard(response);
        return this.#follow(first, context, undefined, trusted);
      }
      if (!REDIRECTS.includes(response.statusCode)) {
        const reading = await readingOf(response, { maxBytes, lease: context.lease }, validator);
        return { ...reading, validator: reading.validator && scope + reading.validator };
      }
      discard(response);
      url = redirectTarget(response, url);
    }
    throw failed(`The source redirects more than ${maxRedirects} times.`);
  }
}

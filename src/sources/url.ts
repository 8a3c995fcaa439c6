import { unescape as percentDecode } from 'node:querystring';
import type { Agent, Dispatcher } from 'undici';
import { invalidParameter, quote, TruesizeError } from '../base/errors.ts';
import { guardedConnector } from './address-guard.ts';
import { type HostPattern, isAllowedHost } from './allowed-hosts.ts';
import { isWeb } from './location.ts';
import { createAgent, discard, etagOf, readImageBody, send, withDeadline } from './response.ts';
import { fileNameOfUrl, type Loaded, type ReadContext, type Source } from './source.ts';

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

const failed = (detail: string) => new TruesizeError('source_failed', detail);

/** The text is not echoed: it may hold a password. */
export function parseSourceUrl(text: string, parameter = 'url'): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !isWeb(url))
    throw invalidParameter(`${parameter} must be a whole address that starts with http:// or https://.`);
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

/** An entity tag means something only at the address that gave it, and a redirect may lead elsewhere next time. */
const validatorFor = (url: URL, etag: string): string => `${url.href} ${etag}`;

function conditionFor(url: URL, validator?: string): Record<string, string> {
  const prefix = validatorFor(url, '');
  return validator?.startsWith(prefix) ? { 'if-none-match': validator.slice(prefix.length) } : {};
}

/** undici gives a header's bytes as Latin-1. A browser would send those past ASCII back as they came. */
const escaped = (header: string): string =>
  header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);

function redirectTarget({ headers }: Dispatcher.ResponseData, from: URL): URL {
  const location = typeof headers.location === 'string' && escaped(headers.location);
  // Resolving keeps a URL's credentials only where the target names no host of its own.
  const next = location && URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (next && isWeb(next)) return next;
  throw failed('The source redirects to something that is not an http or https URL.');
}

interface Fetch extends ReadContext {
  readonly validator?: string;
  /** The scheme, host and port that the operator chose, which need pass no guard. */
  readonly trusted?: string;
}

export class UrlSource {
  readonly #settings: FetchSettings;
  readonly #guarded: Agent;
  readonly #unguarded = createAgent();

  constructor(settings: FetchSettings) {
    this.#settings = settings;
    this.#guarded = createAgent(guardedConnector(settings.allowsAddress, settings.timeoutMs));
  }

  /** For an address that a caller chose. */
  at(url: URL): Source {
    return this.#source(url, url.host);
  }

  /** For an address under the configured origin, whose host callers are not told. */
  atOrigin(url: URL): Source {
    return this.#source(url, 'the origin', url.origin);
  }

  async close(): Promise<void> {
    await Promise.all([this.#guarded.destroy(), this.#unguarded.destroy()]);
  }

  #source(url: URL, shownAs: string, trusted?: string): Source {
    return {
      id: `${trusted ? 'origin' : 'url'} ${url.href}`,
      name: fileNameOfUrl(url),
      read: ({ signal: left, lease }, validator) =>
        withDeadline(shownAs, this.#settings.timeoutMs, left, (signal) =>
          this.#follow(url, { signal, lease, validator, trusted }),
        ),
    };
  }

  #dispatcherFor(url: URL, trusted?: string): Dispatcher {
    if (url.origin === trusted) return this.#unguarded;
    const { allowedHosts } = this.#settings;
    if (!allowedHosts || isAllowedHost(allowedHosts, url)) return this.#guarded;
    throw new TruesizeError(
      'forbidden_source',
      `The host ${quote(url.host)} is not among the allowed hosts.`,
    );
  }

  async #follow(first: URL, { signal, lease, validator, trusted }: Fetch): Promise<Loaded | undefined> {
    let url = first;
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const condition = conditionFor(url, validator);
      const dispatcher = this.#dispatcherFor(url, trusted);
      const response = await send(url, {
        dispatcher,
        headers: { ...headersFor(url), ...condition },
        signal,
      });
      if (response.statusCode === 304 && 'if-none-match' in condition)
        return void (await response.body.dump());
      if (!REDIRECTS.includes(response.statusCode)) {
        const bytes = await readImageBody(response, { maxBytes: this.#settings.maxBytes, lease });
        const etag = etagOf(response);
        return { bytes, name: fileNameOfUrl(first), validator: etag && validatorFor(url, etag) };
      }
      discard(response);
      url = redirectTarget(response, url);
    }
    throw failed(`The source redirects more than ${MOST_REDIRECTS} times.`);
  }
}

import { isIP } from 'node:net';
import { unescape as percentDecode } from 'node:querystring';
import { Agent, type Dispatcher, ProxyAgent } from 'undici';
import { type AddressGuard, allowedAddresses, guardedConnector } from './address-guard.ts';
import { bareHost, portOf } from './allowed-hosts.ts';
import { type ProxySettings, proxyFor, proxyRefusalIn } from './proxy.ts';

export interface ClientSettings {
  /** Absent where any address may be connected to. */
  readonly guard?: { readonly allows: AddressGuard; readonly timeoutMs: number };
  readonly proxies?: ProxySettings;
}

export interface Outgoing {
  readonly method?: string;
  /** The path and query, which are sent unchanged. Default: the URL's own, from which dot segments have been removed. */
  readonly path?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array | string;
  readonly signal: AbortSignal;
}

export type Incoming = Dispatcher.ResponseData;

const CLOSED = ['UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE'];

/** Turns off undici's own limits of five minutes, which would cut a longer one of ours short. */
const UNLIMITED = { headersTimeout: 0, bodyTimeout: 0 };

/** A user name or a password is enough alone, as in curl. */
export const basicCredentialsIn = ({ username, password }: URL): string | undefined =>
  username || password
    ? `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString('base64')}`
    : undefined;

/** Sends HTTP requests, directly or through a proxy. It follows no redirect. */
export class HttpClient {
  readonly #settings: ClientSettings;
  readonly #direct: Agent;
  readonly #proxied = new Map<URL, ProxyAgent>();

  constructor(settings: ClientSettings = {}) {
    const { guard } = settings;
    this.#settings = settings;
    this.#direct = new Agent({ connect: guard && guardedConnector(guard.allows, guard.timeoutMs) });
  }

  /** A server may close a kept connection just as it is used again. Every request is idempotent, and is sent once more. */
  async send(
    url: URL,
    { method = 'GET', path = url.pathname + url.search, ...rest }: Outgoing,
  ): Promise<Incoming> {
    const { dispatcher, origin, headers } = await this.#routeTo(url);
    const request = () =>
      dispatcher.request({
        ...UNLIMITED,
        ...rest,
        origin,
        method,
        path,
        headers: { ...headers, ...rest.headers },
      });
    return request()
      .catch((error) => (CLOSED.includes(error.code) ? request() : Promise.reject(error)))
      .catch((error) => Promise.reject(proxyRefusalIn(error, url) ?? error));
  }

  async close(): Promise<void> {
    await Promise.all([this.#direct, ...this.#proxied.values()].map((agent) => agent.destroy()));
  }

  /**
   * A proxy that was given a name would look it up for itself, unguarded. So it is asked for a tunnel to an address
   * that has been checked, and the name goes in `Host`, from which undici also takes the one that TLS verifies.
   */
  async #routeTo(url: URL): Promise<{ dispatcher: Dispatcher; origin: string; headers?: object }> {
    const { guard, proxies } = this.#settings;
    const proxy = proxies && proxyFor(url, proxies);
    if (!proxy) return { dispatcher: this.#direct, origin: url.origin };
    const dispatcher =
      this.#proxied.get(proxy) ??
      new ProxyAgent({ uri: proxy.origin, token: basicCredentialsIn(proxy), proxyTunnel: !!guard });
    this.#proxied.set(proxy, dispatcher);
    if (!guard) return { dispatcher, origin: url.origin };
    const [{ address }] = await allowedAddresses(bareHost(url), guard.allows, { verbatim: false });
    const origin = `${url.protocol}//${isIP(address) === 6 ? `[${address}]` : address}:${portOf(url)}`;
    return { dispatcher, origin, headers: { host: url.host } };
  }
}

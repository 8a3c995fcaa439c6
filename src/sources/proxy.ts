import ipaddr from 'ipaddr.js';
import { errors } from 'undici';
import { bareHost, portOf } from './allowed-hosts.ts';
import { Outage } from './outage.ts';

export interface ProxySettings {
  readonly http?: URL;
  readonly https?: URL;
  /** The entries of NO_PROXY. */
  readonly exceptions: readonly string[];
}

/** As in curl: a name stands for its subdomains too, and may have a port; a network is in CIDR form. */
function isException(entry: string, url: URL): boolean {
  const host = bareHost(url);
  if (entry === '*' || entry === host) return true;
  if (ipaddr.isValidCIDR(entry)) {
    const network = ipaddr.parseCIDR(entry);
    const address = ipaddr.isValid(host) && ipaddr.parse(host);
    return address && address.kind() === network[0].kind() && address.match(network);
  }
  const [, name, port = portOf(url)] = /^(?:\*?\.)?\[?(.*?)\]?(?::(\d+))?$/.exec(entry.toLowerCase()) ?? [];
  return port === portOf(url) && `.${host}`.endsWith(`.${name}`);
}

export function proxyFor(url: URL, { http, https, exceptions }: ProxySettings): URL | undefined {
  const proxy = url.protocol === 'https:' ? https : http;
  return proxy && !exceptions.some((entry) => isException(entry, url)) ? proxy : undefined;
}

/** undici gives a proxy's refusal the code of a wrong argument or of an abort. Only the message has the status. */
export function proxyRefusalIn(error: unknown, url: URL): Outage | undefined {
  const status = error instanceof errors.UndiciError && /^Proxy .*?\((\d{3})\)/.exec(error.message)?.[1];
  if (!status) return undefined;
  const variable = url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const hint = status === '407' ? ` The credentials in ${variable} are missing or wrong.` : '';
  return new Outage('source_failed', `The outbound proxy answered with status ${status}.${hint}`, {
    cause: error,
  });
}

import ipaddr from 'ipaddr.js';
import { bareHost, portOf } from './allowed-hosts.ts';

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

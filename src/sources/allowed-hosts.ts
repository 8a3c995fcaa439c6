/** `example.com`, `*.example.com` for its subdomains, or either with a port. */
export interface HostPattern {
  readonly name: string;
  readonly subdomains: boolean;
  readonly port?: string;
}

/** Without an IPv6 address's brackets, or a name's last dot. */
export const bareHost = (url: URL): string => url.hostname.replace(/^\[|[\].]$/g, '');

export const portOf = (url: URL): string => url.port || (url.protocol === 'https:' ? '443' : '80');

export function parseHostPattern(text: string): HostPattern | undefined {
  const subdomains = text.startsWith('*.');
  const host = text.slice(subdomains ? 2 : 0);
  // Through URL, so that case and international names are normalised as they will be in requests.
  if (/[/*@?#\s]/.test(host) || !URL.canParse(`http://${host}`)) return undefined;
  return { name: bareHost(new URL(`http://${host}`)), subdomains, port: /:(\d+)$/.exec(host)?.[1] };
}

export const isAllowedHost = (patterns: readonly HostPattern[], url: URL): boolean =>
  patterns.some(
    ({ name, subdomains, port = portOf(url) }) =>
      port === portOf(url) && (subdomains ? bareHost(url).endsWith(`.${name}`) : bareHost(url) === name),
  );

/** The start of an address, in which `*` stands for anything but a slash. */
export const parseSourcePattern = (text: string): RegExp =>
  new RegExp(`^${text.replace(/[^\w*]/g, '\\$&').replaceAll('*', '[^/]*')}`);

/** A URL is matched as it will be asked for, so that neither a user name nor a dot segment can fake a match. */
export function matchesSource(patterns: readonly RegExp[], address: URL | string): boolean {
  const text = typeof address === 'string' ? address : address.origin + address.pathname + address.search;
  return patterns.some((pattern) => pattern.test(text));
}

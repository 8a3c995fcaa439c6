import { type LookupAddress, lookup } from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { buildConnector } from 'undici';
import { quote, TruesizeError } from '../base/errors.ts';

/** All IPv6 space that has been given out. The library calls the unassigned rest unicast too. */
const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  if (address.kind() === 'ipv4') return address.range() === 'unicast';
  // On an IPv6-only network, every IPv4 host is reached through this translation prefix.
  if (address.range() === 'rfc6052') return isPublicAddress(address.toByteArray().slice(-4).join('.'));
  return address.range() === 'unicast' && address.match(GLOBAL_IPV6);
}

const refusal = (host: string): TruesizeError =>
  new TruesizeError(
    'forbidden_source',
    `The host ${quote(host)} is not at a public address. The operator can allow it with TRUESIZE_ALLOW_PRIVATE_URLS.`,
  );

/**
 * Checks the very addresses that the socket then connects to, so neither a redirect nor a name that resolves
 * differently the second time gets round it.
 */
export function guardedConnector(
  allows: (address: string) => boolean,
  timeout: number,
): buildConnector.connector {
  const guardedLookup: LookupFunction = (host, options, callback) =>
    lookup(host, { ...options, all: true }, (error, found: LookupAddress[]) => {
      if (error) return callback(error, []);
      const allowed = found.filter(({ address }) => allows(address));
      if (allowed.length === 0) return callback(refusal(host), []);
      return options.all ? callback(null, allowed) : callback(null, allowed[0].address, allowed[0].family);
    });
  const connect = buildConnector({ lookup: guardedLookup, timeout });
  return (options, callback) => {
    // A literal address is never looked up.
    if (isIP(options.hostname) && !allows(options.hostname)) callback(refusal(options.hostname), null);
    else connect(options, callback);
  };
}

import { type LookupAddress, type LookupOptions, lookup } from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import { promisify } from 'node:util';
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

/** Public addresses, and those in the named ranges of ipaddr.js. */
export const guardFor =
  (ranges: readonly string[]): AddressGuard =>
  (address) =>
    isPublicAddress(address) || (ipaddr.isValid(address) && ranges.includes(ipaddr.process(address).range()));

export type AddressGuard = (address: string) => boolean;

const refusal = (host: string): TruesizeError =>
  new TruesizeError(
    'forbidden_source',
    `The host ${quote(host)} is not at a public address. The operator can allow it with TRUESIZE_ALLOW_PRIVATE_URLS.`,
  );

/** Those of a host's addresses that may be connected to. It throws if there is none. */
export async function allowedAddresses(
  host: string,
  allows: AddressGuard,
  options: LookupOptions = {},
): Promise<LookupAddress[]> {
  const found = await promisify(lookup)(host, { ...options, all: true });
  const allowed = found.filter(({ address }) => allows(address));
  if (allowed.length === 0) throw refusal(host);
  return allowed;
}

/**
 * Checks the very addresses that the socket then connects to, so neither a redirect nor a name that resolves
 * differently the second time gets round it.
 */
export function guardedConnector(allows: AddressGuard, timeout: number): buildConnector.connector {
  const guardedLookup: LookupFunction = (host, options, callback) =>
    allowedAddresses(host, allows, options).then(
      (all) => (options.all ? callback(null, all) : callback(null, all[0].address, all[0].family)),
      (error) => callback(error, []),
    );
  const connect = buildConnector({ lookup: guardedLookup, timeout });
  return (options, callback) => {
    // A literal address is never looked up.
    if (isIP(options.hostname) && !allows(options.hostname)) callback(refusal(options.hostname), null);
    else connect(options, callback);
  };
}

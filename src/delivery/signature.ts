import { createHmac } from 'node:crypto';
import { unescape as percentDecode } from 'node:querystring';
import type { Pairs } from '../options/parameter.ts';
import { encodeComponent } from '../sources/source.ts';
import { isAmong } from './secrets.ts';
import { isTracking } from './tracking.ts';

/** `path` is as it was sent. It is decoded and the query is sorted, since proxies re-encode and reorder. */
function signatureOf(key: string, path: string, query: Pairs): string {
  const fields = query.filter(([name]) => name !== 'sig').map((pair) => pair.map(encodeComponent).join('='));
  // The last line break is the separator: the encoded query holds none.
  const message = `${percentDecode(path)}\n${fields.sort().join('&')}`;
  return createHmac('sha256', key).update(message).digest('base64url');
}

export const isSignedBy = (keys: readonly string[], signature: string, path: string, query: Pairs): boolean =>
  isAmong(
    signature,
    keys.map((key) => signatureOf(key, path, query)),
  );

export interface SignSettings {
  /** When the URL stops working: a date, or Unix time in seconds. Default: never. */
  readonly expires?: Date | number;
}

const NO_HOST = 'http://host.invalid';

/**
 * Adds `sig` to a URL, or to a path with its query, such as `/image/cat.jpg?w=300`. `key` is one of
 * `TRUESIZE_SIGNING_KEYS`. The signature covers the path and every parameter, but not the host or tracking
 * parameters such as `utm_source`.
 */
export function signUrl(url: string | URL, key: string, { expires }: SignSettings = {}): string {
  if (!key?.trim()) throw new TypeError('A signing key is needed.');
  const signed = new URL(url, NO_HOST);
  const { searchParams: query } = signed;
  if (expires !== undefined) {
    const seconds = Math.floor(expires instanceof Date ? expires.getTime() / 1000 : expires);
    if (!(Number.isSafeInteger(seconds) && seconds >= 0))
      throw new TypeError('expires must be a date, or Unix time in seconds.');
    query.set('expires', String(seconds));
  }
  query.set(
    'sig',
    signatureOf(
      key.trim(),
      signed.pathname,
      [...query].filter(([name]) => !isTracking(name)),
    ),
  );
  return signed.origin === NO_HOST ? signed.href.slice(NO_HOST.length) : signed.href;
}

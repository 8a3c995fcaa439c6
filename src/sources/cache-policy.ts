import type { IncomingHttpHeaders } from 'node:http';
import { parseHttpDate } from './http-date.ts';

// http-cache-semantics is not used here: it takes the last of two lifetimes, reads `Expires: 3600` as a year, and leaves
// `Date` out of an answer's age.

/** The directives that limit keeping an answer, or that make sense only beside a lifetime. */
const KEEPING_FLAGS = [
  'private',
  'no-store',
  'no-cache',
  'must-revalidate',
  'proxy-revalidate',
  'immutable',
] as const;

const FLAGS = [...KEEPING_FLAGS, 'no-transform'] as const;

export type CacheFlag = (typeof FLAGS)[number];

/** RFC 5861: for how long past its lifetime an answer may be served. */
export const STALE_ALLOWANCES = ['stale-while-revalidate', 'stale-if-error'] as const;

export type StaleAllowance = (typeof STALE_ALLOWANCES)[number];

/** The headers of an answer that bear on keeping it. One that was not sent is absent. */
export type CacheHeaders = Readonly<Partial<Record<'cache-control' | 'expires' | 'date' | 'age', string>>>;

/**
 * What a server says about keeping its answer (RFC 9111). Lifetimes are the seconds that were left when it was asked,
 * and are negative if it came stale. A lasting cache stores this, so any field that is added must be optional.
 */
export interface CachePolicy {
  readonly flags: readonly CacheFlag[];
  readonly maxAge: number;
  /** For shared caches, such as ours. */
  readonly sharedMaxAge: number;
  /** `s-maxage` was given, which also forbids a shared cache to serve the answer stale. */
  readonly hasSharedMaxAge?: boolean;
  /** Nothing was said of how long the answer may be kept. */
  readonly isOpenEnded?: boolean;
  readonly allowances?: Readonly<Partial<Record<StaleAllowance, number>>>;
  /** The headers that still hold after a 304 that leaves them out. Older records lack them. */
  readonly stored?: Pick<CacheHeaders, 'cache-control' | 'expires'>;
}

const MOST_SECONDS = 2 ** 31;

/** A value that cannot be read counts as none. */
const secondsIn = (text = ''): number => (/^\d+$/.test(text) ? Math.min(Number(text), MOST_SECONDS) : 0);

/** The lines of Cache-Control make one list. Of any other header that is repeated, the first counts. */
export function cacheHeadersOf(headers: IncomingHttpHeaders): CacheHeaders {
  const [expires, date, age] = ['expires', 'date', 'age'].map((name) => [headers[name]].flat()[0]);
  return { 'cache-control': headers['cache-control']?.toString(), expires, date, age };
}

/** Of a directive that is repeated, the first counts. */
function directivesIn(header = ''): Map<string, string | undefined> {
  const found = [...header.matchAll(/([\w-]+)(?:=(?:"((?:[^"\\]|\\.)*)"|([^,\s]*)))?/g)];
  return new Map(found.reverse().map(([, name, quoted, bare]) => [name.toLowerCase(), quoted ?? bare]));
}

/**
 * Gives undefined where the server says nothing of caching. `askedAt` is Unix time in milliseconds. For a 304, `earlier`
 * is the policy that it updates.
 */
export function cachePolicyOf(
  headers: CacheHeaders,
  askedAt: number,
  earlier?: CachePolicy,
): CachePolicy | undefined {
  const stored = {
    'cache-control': headers['cache-control'] ?? earlier?.stored?.['cache-control'],
    expires: headers.expires ?? earlier?.stored?.expires,
  };
  const directives = directivesIn(stored['cache-control']);
  const seconds = (name: string) => (directives.has(name) ? secondsIn(directives.get(name)) : undefined);
  const flags = FLAGS.filter((flag) => directives.has(flag));
  const allowed = STALE_ALLOWANCES.filter((name) => directives.has(name));
  const isOpenEnded =
    stored.expires === undefined &&
    !['max-age', 's-maxage', ...KEEPING_FLAGS].some((name) => directives.has(name));
  if (isOpenEnded && flags.length === 0 && allowed.length === 0) return undefined;

  const sentAt = parseHttpDate(headers.date) ?? askedAt;
  const age = Math.max(secondsIn(headers.age?.split(',')[0].trim()), Math.floor((askedAt - sentAt) / 1000));
  // A date that cannot be read is in the past.
  const untilExpiry = Math.max(0, Math.floor(((parseHttpDate(stored.expires) ?? 0) - sentAt) / 1000));
  const lifetime = seconds('max-age') ?? untilExpiry;
  return {
    flags,
    maxAge: lifetime - age,
    sharedMaxAge: (seconds('s-maxage') ?? lifetime) - age,
    hasSharedMaxAge: directives.has('s-maxage'),
    isOpenEnded,
    allowances: Object.fromEntries(allowed.map((name) => [name, seconds(name)])),
    stored,
  };
}

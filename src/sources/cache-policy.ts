import type { IncomingHttpHeaders } from 'node:http';

const FLAGS = [
  'private',
  'no-store',
  'no-cache',
  'must-revalidate',
  'proxy-revalidate',
  'immutable',
] as const;

export type CacheFlag = (typeof FLAGS)[number];

/** What a server says about keeping its answer (RFC 9111). Lifetimes are the seconds left as it arrived. */
export interface CachePolicy {
  readonly flags: readonly CacheFlag[];
  readonly maxAge: number;
  /** For shared caches, such as ours. */
  readonly sharedMaxAge: number;
}

const MOST_SECONDS = 2 ** 31;

/** A value that cannot be read counts as none left. */
const secondsIn = (text = ''): number => (/^\d+$/.test(text) ? Math.min(Number(text), MOST_SECONDS) : 0);

export function cachePolicyOf(headers: IncomingHttpHeaders): CachePolicy | undefined {
  const found = String(headers['cache-control'] ?? '').matchAll(/([\w-]+)(?:=(?:"([^"]*)"|([^,\s]*)))?/g);
  const directives = new Map(
    [...found].map(([, name, quoted, bare]) => [name.toLowerCase(), quoted ?? bare]),
  );
  const { expires, date, age } = headers;
  const flags = FLAGS.filter((flag) => directives.has(flag));
  if (flags.length === 0 && !directives.has('max-age') && !directives.has('s-maxage') && !expires)
    return undefined;
  const untilExpiry = (Date.parse(String(expires)) - (Date.parse(String(date)) || Date.now())) / 1000 || 0;
  const lifetime = (name: string, otherwise: number) =>
    directives.has(name) ? secondsIn(directives.get(name)) : otherwise;
  const left = (seconds: number) => Math.max(0, Math.floor(seconds - secondsIn(String(age))));
  const maxAge = lifetime('max-age', untilExpiry);
  return { flags, maxAge: left(maxAge), sharedMaxAge: left(lifetime('s-maxage', maxAge)) };
}

import { TruesizeError } from '../../base/errors.ts';
import { matchesSource } from '../../sources/allowed-hosts.ts';
import { hasScheme, type Location, splitS3Address } from '../../sources/location.ts';
import type { Source } from '../../sources/source.ts';
import type { Sources } from '../../sources/sources.ts';
import { parseSourceUrl } from '../../sources/url.ts';

export interface SourceRules {
  /** Ours, which wins over `root` and `base`. */
  readonly origin?: Location;
  readonly root?: Location;
  readonly base?: string;
  readonly patterns?: readonly RegExp[];
  /** Empty where a path has no query. */
  readonly querySeparator: string;
  allowsBucket(name: string): boolean;
}

const forbidden = (detail: string) => new TruesizeError('forbidden_source', detail);

/** The service's credentials open nothing to callers that the operator has not named. */
function inBucket(address: string, sources: Sources, { origin, allowsBucket }: SourceRules): Source {
  const { bucket, key = '' } = splitS3Address(address) ?? {};
  if (origin?.kind === 'bucket' && bucket === origin.bucket && key.startsWith(origin.prefix))
    return sources.path(key.slice(origin.prefix.length));
  if (bucket && allowsBucket(bucket)) return sources.path(key, { kind: 'bucket', bucket, prefix: '' });
  throw forbidden(
    'An s3:// source must lie under TRUESIZE_ORIGIN, or in a bucket that IMGPROXY_USE_S3 and its lists allow.',
  );
}

/** Appending text to a base can change its host. The new host is then trusted no more than any other. */
function onWeb(address: string, sources: Sources, { base = '', patterns }: SourceRules): Source {
  const url = parseSourceUrl(address, 'A source other than local:// and s3://');
  const root = URL.canParse(base) ? new URL(base) : undefined;
  if (url.origin !== root?.origin) return sources.url(address);
  const escapes =
    !url.pathname.startsWith(root.pathname) || /(\/|%2f|%5c)(\.|%2e){2}(\/|%2f|%5c)/i.test(url.pathname);
  if (escapes || (patterns && !matchesSource(patterns, url)))
    throw forbidden('The source is not under IMGPROXY_BASE_URL, or not among the allowed sources.');
  return sources.trusted(url);
}

/** A query, such as `?v=2`, goes to a web origin, and means nothing to the others. */
function splitQuery(address: string, { querySeparator }: SourceRules): [path: string, query: string] {
  const [path, ...query] = querySeparator ? address.split(querySeparator) : [address];
  return [path, query.join(querySeparator)];
}

export function imgproxySource(typed: string, sources: Sources, rules: SourceRules): Source {
  const { origin, root, patterns } = rules;
  const base = origin ? '' : (rules.base ?? '');
  const address = typed.startsWith(base) ? typed : base + typed;
  const [path, query] = splitQuery(address, rules);
  if (!hasScheme(address)) return sources.path(path, origin, query);
  if (!/^(s3|local):/i.test(address)) return onWeb(address, sources, { ...rules, base });
  const isInBucket = /^s3/i.test(address);
  // Only what will be read is matched, since a query could supply the rest of a pattern.
  if (patterns && !matchesSource(patterns, isInBucket ? address : path))
    throw forbidden('The source is not among the allowed sources.');
  return isInBucket
    ? inBucket(address, sources, rules)
    : sources.path(path.slice('local://'.length), origin ?? root, query);
}

import { TruesizeError } from '../../base/errors.ts';
import { hasScheme, type Location, splitS3Address } from '../../sources/location.ts';
import type { Source } from '../../sources/source.ts';
import type { Sources } from '../../sources/sources.ts';

/** The path in the origin that an s3:// address names. The service's credentials open nothing else to callers. */
function pathInBucket(address: string, origin?: Location): string {
  const { bucket, key = '' } = splitS3Address(address) ?? {};
  if (origin?.kind === 'bucket' && bucket === origin.bucket && key.startsWith(origin.prefix))
    return key.slice(origin.prefix.length);
  throw new TruesizeError('forbidden_source', 'An s3:// source must lie under TRUESIZE_ORIGIN.');
}

/** A source with no scheme is a path in the origin, which so does the job of IMGPROXY_BASE_URL. */
export function imgproxySource(address: string, sources: Sources, origin?: Location): Source {
  if (/^s3:\/\//i.test(address)) return sources.path(pathInBucket(address, origin));
  if (/^local:\/\//i.test(address)) return sources.path(address.slice('local://'.length));
  return hasScheme(address)
    ? sources.url(address, 'A source other than local:// and s3://')
    : sources.path(address);
}

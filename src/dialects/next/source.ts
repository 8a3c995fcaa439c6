import { existsSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import { invalidParameter } from '../../base/errors.ts';
import { withDirectives } from '../../delivery/cache-control.ts';
import type { Location } from '../../sources/location.ts';
import type { Source } from '../../sources/source.ts';
import type { Sources } from '../../sources/sources.ts';
import { parseSourceUrl } from '../../sources/url.ts';

/** An image that a page imports, under any `basePath`. The build puts a hash of its content in its name. */
const IMPORTED = /^(?=\/)[^?#]*?\/_next\/(?<folder>static\/(?:immutable\/)?media)\/(?<file>[^?#]*)/;

/** Next.js lets an imported image be kept for ten years. */
export const nextCacheControl = (url: string, usual: string): string =>
  IMPORTED.test(url) ? withDirectives(usual, ['max-age=315360000', 'immutable']) : usual;

/** The origin would pass such a request back to us, and each level of it would hold a download open. */
function checkNotRecursive(path: string): void {
  if (/\/_next\/image(\/|$)/.test(posix.normalize(percentDecode(path))))
    throw invalidParameter('url cannot lead to /_next/image: give the address of the image itself.');
}

/** Next.js serves imported images from its build, which lies beside the `public` folder. A copy in the origin wins. */
function inBuild(url: string, sources: Sources, origin?: Location): Source | undefined {
  const imported = IMPORTED.exec(url)?.groups;
  if (!imported || origin?.kind !== 'folder' || basename(origin.path) !== 'public') return undefined;
  const path = join(origin.path, '..', '.next', imported.folder);
  return existsSync(path) && !existsSync(join(origin.path, '_next'))
    ? sources.path(percentDecode(imported.file), { kind: 'folder', path })
    : undefined;
}

export function nextSource(url: string | undefined, sources: Sources, origin?: Location): Source {
  if (!url) throw invalidParameter('url must be given.');
  if (url.startsWith('//')) throw invalidParameter('url cannot start with //: give its scheme too.');
  if (!url.startsWith('/')) {
    checkNotRecursive(parseSourceUrl(url, 'A url that does not start with /').pathname);
    return sources.url(url);
  }
  checkNotRecursive(url.split(/[?#]/)[0]);
  return inBuild(url, sources, origin) ?? sources.pathWithQuery(url.split('#')[0], percentDecode);
}

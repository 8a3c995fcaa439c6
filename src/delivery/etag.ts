import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';

/** A new release may make other bytes from the same request. */
const { version: RELEASE } = createRequire(import.meta.url)('truesize/package.json');

/** Names a result by plain data that says all about how it is made. */
export const resultKey = (recipe: unknown): string =>
  createHash('sha256')
    .update(JSON.stringify([RELEASE, recipe]))
    .digest('hex');

export const etagFor = (key: string): string => `"${key.slice(0, 32)}"`;

/** If-Match compares strongly. */
export const isRequired = (etag: string, ifMatch = '*'): boolean =>
  ifMatch.split(',').some((listed) => [etag, '*'].includes(listed.trim()));

/** If-None-Match compares weakly, so a tag that a proxy marked `W/` still counts. */
export const isListed = (etag: string, ifNoneMatch = ''): boolean =>
  ifNoneMatch.split(',').some((listed) => [etag, `W/${etag}`, '*'].includes(listed.trim()));

import { createHash } from 'node:crypto';

export const sha256 = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');

/** What the keys of all results that are made from these bytes start with. */
export const keyPrefix = (digest: string): string => digest.slice(0, 16);

/** Names a result by its source's digest, and by plain data that says all about how it is made. */
export const resultKey = (digest: string, recipe: unknown): string =>
  keyPrefix(digest) + sha256(JSON.stringify(recipe)).slice(16);

export const recordKey = (sourceId: string): string => `${sha256(sourceId)}.source`;

export const etagFor = (key: string): string => `"${key.slice(32)}"`;

export const etagOfBytes = (bytes: Uint8Array): string => etagFor(sha256(bytes));

/** If-Match compares strongly. */
export const isRequired = (etag: string, ifMatch?: string): boolean =>
  ifMatch === undefined || ifMatch.split(',').some((listed) => [etag, '*'].includes(listed.trim()));

/** If-None-Match compares weakly, so a tag that a proxy marked `W/` still counts. */
export const isListed = (etag: string, ifNoneMatch = ''): boolean =>
  ifNoneMatch.split(',').some((listed) => [etag, `W/${etag}`, '*'].includes(listed.trim()));

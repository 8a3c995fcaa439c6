import { statSync } from 'node:fs';
import { custom, fold, positive } from '../options/value.ts';
import { list } from '../options/variable.ts';
import { isWeb, type Location, parseLocation } from '../sources/location.ts';

const UNITS: Readonly<Record<string, number>> = {
  '': 1,
  k: 1e3,
  m: 1e6,
  g: 1e9,
  ki: 2 ** 10,
  mi: 2 ** 20,
  gi: 2 ** 30,
};

export const bytes = custom('a number of bytes above 0, with or without a unit', '256MiB', (typed) => {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([kmg]i?)?b?$/.exec(fold(typed)) ?? [];
  return Math.floor(Number(amount) * UNITS[unit]) || undefined;
});

/** Timers overflow at about 24 days. */
export const seconds = positive(86_400);

export const keys = list('keys', 'new-key,old-key', (key) => key);

export const webAddress = custom('an http or https URL', 'http://minio:9000', (typed) =>
  URL.canParse(typed) && isWeb(new URL(typed)) ? new URL(typed) : undefined,
);

export const corsOrigins = list('origins, or *', 'https://example.com', (typed) =>
  typed === '*' ? typed : webAddress.parse(typed)?.origin,
);

export const cacheControl = custom('a Cache-Control header', 'public, max-age=3600', (typed) =>
  /^[a-z-]+(=\d+)?( *, *[a-z-]+(=\d+)?)*$/i.test(typed) ? typed : undefined,
);

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

export const origin = custom(
  'a folder that exists, an http or https URL, or s3://bucket/prefix',
  '/srv/images',
  (typed) => {
    const location = parseLocation(typed);
    return location?.kind === 'folder' && !isFolder(location.path) ? undefined : location;
  },
);

export type CacheLocation = 'off' | 'memory' | Exclude<Location, { kind: 'web' }>;

export const cacheLocation = custom<CacheLocation>(
  'off, memory, s3://bucket/prefix or the path of a folder, with a slash in it unless it exists',
  './cache',
  (typed) => {
    const word = fold(typed);
    if (word === 'off' || word === 'memory') return word;
    // A mistyped word must not become a folder.
    const location = /[/\\]/.test(typed) || isFolder(typed) ? parseLocation(typed) : undefined;
    return location?.kind === 'web' ? undefined : location;
  },
);

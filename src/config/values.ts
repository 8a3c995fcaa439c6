import { statSync } from 'node:fs';
import { validateHeaderName, validateHeaderValue } from 'node:http';
import { resolve } from 'node:path';
import ipaddr from 'ipaddr.js';
import { attempt } from '../base/attempt.ts';
import { custom, decimal, fold, parseBytes, parseNumber, positive, type Value } from '../options/value.ts';
import { list } from '../options/variable.ts';
import { type Asset, hasScheme, isWeb, type Location, parseLocation } from '../sources/location.ts';

export const bytes = custom(
  'a number of bytes above 0, with or without a unit',
  '256MiB',
  (typed) => parseBytes(typed) || undefined,
);

export const bytesOrNone = custom('a number of bytes, with or without a unit', '256MiB', parseBytes);

const UNIT_SECONDS: Readonly<Record<string, number>> = {
  ms: 0.001,
  s: 1,
  m: 60,
  min: 60,
  h: 3600,
  d: 86_400,
};

const inSeconds = (range: Value<number>, expects: string): Value<number> =>
  custom(`${expects}, with or without a unit`, '30s', (typed) => {
    const [, amount, unit = 's'] = /^(.*?) ?(ms|s|m|min|h|d)?$/.exec(fold(typed)) ?? [];
    return range.parse(String((parseNumber(amount ?? '') ?? Number.NaN) * UNIT_SECONDS[unit]));
  });

/** Timers overflow at about 24 days. */
export const seconds = inSeconds(positive(86_400), 'a number of seconds above 0 and up to a day');

export const lifetime = inSeconds(decimal(0, 2 ** 31), 'a number of seconds');

export const keys = list('keys', 'new-key,old-key', (key) => key);

export const webAddress = custom('an http or https URL', 'https://example.com', (typed) =>
  URL.canParse(typed) && isWeb(new URL(typed)) ? new URL(typed) : undefined,
);

export const corsOrigins = list('origins, or *', 'https://example.com', (typed) =>
  typed === '*' ? typed : webAddress.parse(typed)?.origin,
);

export const cacheControl = custom('a Cache-Control header', 'public, max-age=3600', (typed) =>
  /^[a-z-]+(=\d+)?( *, *[a-z-]+(=\d+)?)*$/i.test(typed) ? typed : undefined,
);

const NETWORK_NAMES = ['loopback', 'linklocal', 'uniquelocal'];

export const networks = list(`addresses, networks, or ${NETWORK_NAMES.join(', ')}`, '10.0.0.0/8', (typed) =>
  NETWORK_NAMES.includes(typed) || ipaddr.isValid(typed) || ipaddr.isValidCIDR(typed) ? typed : undefined,
);

/** Our HTTP client sets the headers that frame a request or make it conditional, so the operator may not. */
const RESERVED_HEADERS =
  /^(connection|content-length|expect|keep-alive|range|te|transfer-encoding|upgrade|if-.*|proxy-.*)$/;

export const headers = custom(
  'Name: value entries with line breaks, or semicolons before a name, between them',
  'X-Token: abc',
  (typed) => {
    const entries = typed.split(/\s*\n\s*|;\s*(?=[\w-]+:(?!\/\/))/).map((entry) => {
      const [, name = '', value = ''] = /^([\w-]+)\s*[:=]\s*(.*?);?$/.exec(entry) ?? [];
      return [name.toLowerCase(), value];
    });
    const isSound = ([name, value]: string[]) =>
      attempt(() => [validateHeaderName(name), validateHeaderValue(name, value)]) &&
      !RESERVED_HEADERS.test(name);
    return entries.every(isSound) ? (Object.fromEntries(entries) as Record<string, string>) : undefined;
  },
);

/** As in curl, the scheme may be left out. */
export const proxy = custom('an http or https URL', 'http://proxy:3128', (typed) =>
  webAddress.parse(hasScheme(typed) ? typed : `http://${typed}`),
);

const isFolder = (path: string): boolean => !!attempt(() => statSync(path).isDirectory());

const isFile = (path: string): boolean => !!attempt(() => statSync(path).isFile());

export const file = custom<Asset>('a file that exists', '/srv/logo.png', (typed) =>
  isFile(typed) ? { kind: 'file', path: resolve(typed) } : undefined,
);

export const asset = custom<Asset>('a file, a path in the origin or a URL', 'missing.png', (typed) => {
  if (!hasScheme(typed)) return file.parse(typed) ?? { kind: 'path', path: typed };
  const url = webAddress.parse(typed);
  return url && { kind: 'web', url };
});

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

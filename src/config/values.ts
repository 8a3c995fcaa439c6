import { statSync } from 'node:fs';
import { messageOf, quote } from '../base/errors.ts';
import type { Parameter } from '../options/parameter.ts';
import { custom, fold, positive, type Value } from '../options/value.ts';
import { isWeb, type Location, parseLocation } from '../sources/location.ts';

export interface Variable extends Parameter {
  /** Its value may hold a key or a password, so a report of a fault in it does not show it. */
  readonly secret?: boolean;
}

export type Variables = Readonly<Record<string, Variable>>;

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

export function list<T>(
  expects: string,
  example: string,
  parseItem: (item: string) => T | undefined,
): Value<T[]> {
  return custom(`a comma-separated list of ${expects}`, example, (typed) => {
    const items = typed
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean)
      .map(parseItem);
    return items.length > 0 && items.every((item) => item !== undefined) ? items : undefined;
  });
}

/** Timers overflow at about 24 days. */
export const seconds = positive(86_400);

export const keys = list('keys', 'new-key,old-key', (key) => key);

/** `Buffer.from` would stop at the first wrong digit, and leave a weaker key. */
export const hexKeys = list('hex strings', '736563726574', (digits) =>
  /^([\da-f]{2})+$/i.test(digits) ? Buffer.from(digits, 'hex') : undefined,
);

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

/** Named definitions, with `separator` between them. Every faulty one is reported. */
export function definitions<T>(
  expects: string,
  example: string,
  separator: RegExp,
  parse: (definition: string) => T,
): Value<ReadonlyMap<string, T>> {
  return custom(expects, example, (typed) => {
    const found = new Map<string, T>();
    const faults: string[] = [];
    for (const entry of typed.split(separator).filter((part) => part.trim())) {
      const [, name, definition] = /^\s*([\w.-]+)\s*[:=](.*)$/s.exec(entry) ?? [];
      if (!name) return undefined;
      try {
        if (found.has(name.toLowerCase())) throw new Error('It is defined twice.');
        found.set(name.toLowerCase(), parse(definition));
      } catch (error) {
        faults.push(`In ${quote(name)}: ${messageOf(error)}`);
      }
    }
    if (faults.length > 0) throw new Error(faults.join(' '));
    return found;
  });
}

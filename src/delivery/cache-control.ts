import { STALE_ALLOWANCES } from '../sources/cache-policy.ts';

/** What limits the caching of a reply: the request's credentials, and how the image was obtained. */
export interface Terms {
  /** Shared caches must not keep it. */
  readonly personal: boolean;
  /** Unix time, in seconds. */
  readonly expires?: number;
  /** The reply stands in for the real image, which should replace it soon. */
  readonly brief?: boolean;
}

const LIFETIMES = ['max-age', 's-maxage'];

const BRIEF_SECONDS = 60;

const nameOf = (directive: string): string => directive.split('=')[0].trim().toLowerCase();

const without = (directives: string[], names: readonly string[]): string[] =>
  directives.filter((directive) => !names.includes(nameOf(directive)));

const listed = (header: string): string[] => header.split(',').map((directive) => directive.trim());

/** Adds directives to a header, in place of those that it has under the same names. */
export const withDirectives = (header: string, added: string[]): string =>
  [...without(listed(header), added.map(nameOf)), ...added].join(', ');

/** The lifetime is a hard limit, so caches may neither serve the reply stale nor guess a longer one. */
function capped(directives: string[], most: number): string[] {
  const fresh = without(directives, STALE_ALLOWANCES).map((directive) => {
    const name = nameOf(directive);
    const seconds = Number(/\d+/.exec(directive)?.[0] ?? 0);
    return LIFETIMES.includes(name) ? `${name}=${Math.min(seconds, most)}` : directive;
  });
  const bounded = fresh.some((directive) => ['max-age', 'no-store', 'no-cache'].includes(nameOf(directive)));
  return bounded ? fresh : [...fresh, 'max-age=0'];
}

export function cacheControlFor(usual: string, { personal, expires, brief }: Terms): string {
  if (!personal && expires === undefined && !brief) return usual;
  let directives = listed(usual);
  if (personal) directives = ['private', ...without(directives, ['public', 'private', 's-maxage'])];
  if (brief) directives = capped(without(directives, ['immutable']), BRIEF_SECONDS);
  if (expires === undefined) return directives.join(', ');
  const left = Math.max(0, Math.floor(expires - Date.now() / 1000));
  return [...capped(without(directives, ['must-revalidate']), left), 'must-revalidate'].join(', ');
}

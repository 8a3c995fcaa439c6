/** What a request's credentials mean for its reply. */
export interface Terms {
  /** Shared caches must not keep it. */
  readonly personal: boolean;
  /** Unix time, in seconds. */
  readonly expires?: number;
}

const LIFETIMES = ['max-age', 's-maxage'];

const nameOf = (directive: string): string => directive.split('=')[0].trim().toLowerCase();

const without = (directives: string[], names: string[]): string[] =>
  directives.filter((directive) => !names.includes(nameOf(directive)));

/** No cache may serve it past its expiry, stale or by a lifetime of its own guessing. */
function expiring(directives: string[], expires: number): string[] {
  const left = Math.max(0, Math.floor(expires - Date.now() / 1000));
  const fresh = without(directives, ['stale-while-revalidate', 'stale-if-error', 'must-revalidate']);
  const capped = fresh.map((directive) => {
    const name = nameOf(directive);
    const seconds = Number(/\d+/.exec(directive)?.[0] ?? 0);
    return LIFETIMES.includes(name) ? `${name}=${Math.min(seconds, left)}` : directive;
  });
  const bounded = capped.some((directive) => ['max-age', 'no-store', 'no-cache'].includes(nameOf(directive)));
  return [...capped, ...(bounded ? [] : ['max-age=0']), 'must-revalidate'];
}

export function cacheControlFor(configured: string, { personal, expires }: Terms): string {
  if (!personal && expires === undefined) return configured;
  const all = configured.split(',').map((directive) => directive.trim());
  const directives = personal ? ['private', ...without(all, ['public', 'private', 's-maxage'])] : all;
  return (expires === undefined ? directives : expiring(directives, expires)).join(', ');
}

import type { CacheFlag, CachePolicy } from '../sources/cache-policy.ts';

export interface FreshnessSettings {
  /** Seconds for which a source is trusted without asking again. */
  readonly ttl: number | 'origin';
  /** Seconds past that for which it outlives an origin that fails. */
  readonly staleIfError: number;
}

/** When a source last answered, and what it said. */
export interface Checked {
  /** Unix time in milliseconds, so that replicas can compare it. */
  readonly checkedAt: number;
  /** Kept only where it is to be followed. */
  readonly policy?: CachePolicy;
}

const has = ({ policy }: Checked, ...flags: CacheFlag[]): boolean =>
  policy !== undefined && flags.some((flag) => policy.flags.includes(flag));

/** Our caches are shared ones, in RFC 9111's terms. */
export const mayBeStored = (checked: Checked): boolean => !has(checked, 'private', 'no-store');

const ageOf = ({ checkedAt }: Checked): number => Math.max(0, Date.now() - checkedAt) / 1000;

export function trustedSeconds(checked: Checked, { ttl }: FreshnessSettings): number {
  if (ttl !== 'origin') return ttl;
  return mayBeStored(checked) && !has(checked, 'no-cache') ? (checked.policy?.sharedMaxAge ?? 0) : 0;
}

export const isTrusted = (checked: Checked, settings: FreshnessSettings): boolean =>
  ageOf(checked) < trustedSeconds(checked, settings);

export const mayBeStale = (checked: Checked, settings: FreshnessSettings): boolean =>
  mayBeStored(checked) &&
  !has(checked, 'no-cache', 'must-revalidate', 'proxy-revalidate') &&
  ageOf(checked) < trustedSeconds(checked, settings) + settings.staleIfError;

/** The Cache-Control of something made from these sources: the strictest of theirs. Undefined if none has one. */
export function passedOn(sources: readonly Checked[]): string | undefined {
  const stated = sources.filter((checked): checked is Required<Checked> => checked.policy !== undefined);
  if (stated.length === 0) return undefined;
  const flags = [...new Set(stated.flatMap(({ policy }) => policy.flags))].filter(
    (flag) => flag !== 'immutable' || sources.every((checked) => has(checked, flag)),
  );
  if (flags.includes('no-store')) return flags.join(', ');
  const left = (name: 'maxAge' | 'sharedMaxAge') =>
    Math.max(0, Math.min(...stated.map((checked) => checked.policy[name] - Math.floor(ageOf(checked)))));
  const isShared = stated.every(mayBeStored);
  const forShared = isShared && left('sharedMaxAge') !== left('maxAge') && `s-maxage=${left('sharedMaxAge')}`;
  return [isShared && 'public', ...flags, `max-age=${left('maxAge')}`, forShared].filter(Boolean).join(', ');
}

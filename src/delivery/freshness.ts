import { type CacheFlag, type CachePolicy, STALE_ALLOWANCES } from '../sources/cache-policy.ts';
import { withDirectives } from './cache-control.ts';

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

/** Whether it may stand in for an origin that fails. The origin can shorten the time for that, but not lengthen it. */
export function mayBeStale(checked: Checked, settings: FreshnessSettings): boolean {
  const { hasSharedMaxAge, allowances } = checked.policy ?? {};
  const allowed = Math.min(settings.staleIfError, allowances?.['stale-if-error'] ?? Infinity);
  return (
    mayBeStored(checked) &&
    !hasSharedMaxAge &&
    !has(checked, 'no-cache', 'must-revalidate', 'proxy-revalidate') &&
    ageOf(checked) < trustedSeconds(checked, settings) + allowed
  );
}

type Stated = Required<Checked>;

const secondsLeft = (checked: Stated, name: 'maxAge' | 'sharedMaxAge'): number =>
  checked.policy[name] - Math.floor(ageOf(checked));

/** The allowances that all the sources give, less the time for which each has been stale already. */
const allowancesOf = (stated: readonly Stated[]): string[] =>
  STALE_ALLOWANCES.flatMap((name) => {
    const left = stated.map((checked) => {
      const overdue = checked.policy.isOpenEnded ? 0 : Math.max(0, -secondsLeft(checked, 'sharedMaxAge'));
      return (checked.policy.allowances?.[name] ?? -Infinity) - overdue;
    });
    const least = Math.min(...left);
    return least === -Infinity ? [] : `${name}=${Math.max(0, least)}`;
  });

/**
 * The Cache-Control of something made from these sources: the strictest of theirs. Where none says how long it may be
 * kept, `usual` does.
 */
export function passedOn(sources: readonly Checked[], usual: string): string {
  const stated = sources.filter((checked): checked is Stated => checked.policy !== undefined);
  if (stated.length === 0) return usual;
  const flags = [...new Set(stated.flatMap(({ policy }) => policy.flags))].filter(
    (flag) => flag !== 'immutable' || sources.every((checked) => has(checked, flag)),
  );
  if (flags.includes('no-store')) return flags.join(', ');
  const timed = stated.filter(({ policy }) => !policy.isOpenEnded);
  if (timed.length === 0) return withDirectives(usual, [...flags, ...allowancesOf(stated)]);
  const [maxAge, sharedMaxAge] = (['maxAge', 'sharedMaxAge'] as const).map((name) =>
    Math.max(0, Math.min(...timed.map((checked) => secondsLeft(checked, name)))),
  );
  const isShared = stated.every(mayBeStored);
  const saysShared = sharedMaxAge !== maxAge || timed.some(({ policy }) => policy.hasSharedMaxAge);
  return [
    ...(isShared ? ['public'] : []),
    ...flags,
    `max-age=${maxAge}`,
    ...(isShared && saysShared ? [`s-maxage=${sharedMaxAge}`] : []),
    ...allowancesOf(stated),
  ].join(', ');
}

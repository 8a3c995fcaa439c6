/** Browsers play a delay of this many milliseconds, or fewer, as 100. */
const IGNORED_DELAY = 10;

/** A delay in a format's own ticks, rounded so that a browser still honours it if it did before. */
export function ticksFor(milliseconds: number, tick: number): number {
  const least = milliseconds > IGNORED_DELAY ? Math.floor(IGNORED_DELAY / tick) + 1 : 0;
  return Math.max(least, Math.round(milliseconds / tick));
}

/** Browsers play a delay of this many milliseconds, or fewer, as `SUBSTITUTE_DELAY`. */
const IGNORED_DELAY = 10;
const SUBSTITUTE_DELAY = 100;

export const playedDelay = (milliseconds: number): number =>
  milliseconds > IGNORED_DELAY ? milliseconds : SUBSTITUTE_DELAY;

/** Converts a delay to a format's ticks. It never rounds a delay that browsers honour down to one that they ignore. */
export function ticksFor(milliseconds: number, tick: number): number {
  const least = milliseconds > IGNORED_DELAY ? Math.floor(IGNORED_DELAY / tick) + 1 : 0;
  return Math.max(least, Math.round(milliseconds / tick));
}

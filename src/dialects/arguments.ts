import { invalidParameter, quote } from '../base/errors.ts';
import type { Value } from '../options/value.ts';

/** The arguments that follow an option's name in a path. */
export type Args = readonly string[];

export function read<T>(name: string, value: Value<T>, text = ''): T {
  const parsed = value.parse(text);
  if (parsed === undefined) throw invalidParameter(`${name} must be ${value.expects}, not ${quote(text)}.`);
  return parsed;
}

/** For an argument that may be left out. */
export const readIfGiven = <T>(name: string, value: Value<T>, text?: string): T | undefined =>
  text ? read(name, value, text) : undefined;

export function checkCount(name: string, args: Args, most: number): void {
  if (args.length <= most) return;
  throw invalidParameter(`${name} takes at most ${most} argument${most > 1 ? 's' : ''}, not ${args.length}.`);
}

import { CODECS, MODERN_CODECS, usualCodecsFor } from '../codecs/registry.ts';
import type { Accepted } from '../options/options.ts';

/** A client must name these to get them, since browsers that lack them send a wildcard too. */
const MODERN = MODERN_CODECS.map(({ name }) => name);
const USUAL = usualCodecsFor('opaque')[0];
const WEB_CODECS = CODECS.filter(({ web }) => web);

/** The q-value of each media range in an `Accept` header, in the header's order. */
export function weightsIn(header = '*/*'): Map<string, number> {
  const ranges = header.toLowerCase().split(',');
  return new Map(
    ranges.map((range) => {
      const weight = Number(/;\s*q\s*=\s*([01]?\.\d+|[01])/.exec(range)?.[1] ?? 1);
      return [range.split(';')[0].trim(), Math.min(1, weight)];
    }),
  );
}

/**
 * The offered media type that the client likes best, or undefined if it accepts none. Among equal q-values, the type
 * that it names more exactly wins, then the one that it names first, and then the one that is offered first.
 */
export function preferredType(header: string | undefined, offered: readonly string[]): string | undefined {
  const weights = weightsIn(header);
  const matches = offered.map((type) => {
    const [bare] = type.split(';');
    const ranges = [bare, bare.replace(/\/.*/, '/*'), '*/*'];
    const vagueness = ranges.findIndex((range) => weights.has(range));
    const range = ranges[vagueness];
    return { type, vagueness, weight: weights.get(range) ?? 0, place: [...weights.keys()].indexOf(range) };
  });
  const [best] = matches.sort(
    (a, b) => b.weight - a.weight || a.vagueness - b.vagueness || a.place - b.place,
  );
  return best.weight > 0 ? best.type : undefined;
}

/** Headers that come to the same choice give the same value, so browsers share their results. */
export function acceptedBy(header?: string): Accepted {
  const weights = weightsIn(header);
  const wildcard = weights.get('image/*') ?? weights.get('*/*');
  const named = new Map(WEB_CODECS.map(({ name, mediaType }) => [name, weights.get(mediaType)]));
  const weightOf = (name: string) => named.get(name) ?? wildcard ?? 0;
  const usual = weightOf(USUAL.name);
  return {
    preferred: MODERN.filter((name) => named.get(name) && weightOf(name) >= usual).sort(
      (first, second) => weightOf(second) - weightOf(first),
    ),
    // Leaving a format out rules it out only if JPEG, which would take its place, is welcome.
    refused: [...named.keys()].filter((name) => named.get(name) === 0 || (weightOf(name) === 0 && usual > 0)),
  };
}

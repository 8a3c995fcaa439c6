import { CODECS, MODERN_CODECS, usualCodecsFor } from '../codecs/registry.ts';
import type { Accepted } from '../options/options.ts';

/** A wildcard does not count for these: browsers that lack them send it too. */
const MODERN = MODERN_CODECS.map(({ name }) => name);

const [USUAL] = usualCodecsFor('opaque');

const WEB_CODECS = CODECS.filter(({ web }) => web);

/** The q-value of each media range. Negotiator orders types but keeps these to itself, and ties are ours to break. */
function weightsIn(header: string): Map<string, number> {
  const ranges = header.toLowerCase().split(',');
  return new Map(
    ranges.map((range) => {
      const weight = Number(/;\s*q\s*=\s*([01]?\.\d+|[01])/.exec(range)?.[1] ?? 1);
      return [range.split(';')[0].trim(), Math.min(1, weight)];
    }),
  );
}

/** Headers that come to the same choice give the same value, so browsers share their results. */
export function acceptedBy(header = '*/*'): Accepted {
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

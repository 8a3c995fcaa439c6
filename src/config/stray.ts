import { distance } from 'fastest-levenshtein';
import type { Variables } from '../options/variable.ts';
import { UNHONOURED_GUARDS } from './imgproxy-variables.ts';

export interface Strays {
  /** Starting in spite of these would leave the service more open than its operator meant. */
  readonly problems: string[];
  readonly warnings: string[];
}

const PREFIXES = ['TRUESIZE', 'IMGPROXY'];

/** What Kubernetes and Docker's links set for any service whose name starts like ours. */
const SERVICE_LINK = /_(SERVICE_(HOST|PORT(_\w+)?)|PORT(_\d+_(TCP|UDP|SCTP)(_\w+)?)?)$/;

/** imgproxy's credentials for other stores, such as IMGPROXY_SWIFT_API_KEY, only look like our guards. */
const OTHER_STORE = /^IMGPROXY_(ABS|GCS|SWIFT)_/;

const MOST_SLIPS = 2;

/** Splits a name into words, in upper case and in the singular. */
const wordsOf = (name: string): string[] =>
  name
    .toUpperCase()
    .split(/[^A-Z\d]+/)
    .filter(Boolean)
    .map((word) => word.replace(/S$/, ''));

/**
 * A name is near another if it has two typos (one, if it is short), the same words in another order, or one more word,
 * as in `…_FILE`.
 */
function isNear(typed: readonly string[], meant: readonly string[]): boolean {
  const letters = meant.join('');
  if (distance(typed.join(''), letters) <= (letters.length > 4 ? MOST_SLIPS : 1)) return true;
  return meant.length > 1 && typed.length <= meant.length + 1 && meant.every((word) => typed.includes(word));
}

/** Our prefix, however it is mistyped, and the words after it. */
function split(name: string): { prefix: string; words: string[] } | undefined {
  const [first = '', ...rest] = wordsOf(name);
  const joined = PREFIXES.find(
    (known) => first.startsWith(known) && first.length > known.length + MOST_SLIPS,
  );
  if (joined) return { prefix: joined, words: [first.slice(joined.length), ...rest] };
  const [head, words] = PREFIXES.includes(first + rest[0]) ? [first + rest[0], rest.slice(1)] : [first, rest];
  const prefix = PREFIXES.find((known) => distance(head, known) <= MOST_SLIPS);
  return prefix && words.length > 0 ? { prefix, words } : undefined;
}

/** Judges the names in an environment that look like ours and are not. Their values are never shown. */
export function straysAmong(names: readonly string[], variables: Variables): Strays {
  const known = Object.entries(variables).flatMap(([name, { guard }]) => {
    const parts = split(name);
    return parts ? [{ name, guard, ...parts }] : [];
  });
  const strays: Strays = { problems: [], warnings: [] };
  const spellings = Object.entries(variables).flatMap(([name, { aliases = [] }]) => [name, ...aliases]);
  for (const name of names.filter((one) => !spellings.includes(one))) {
    const { prefix, words } = split(name) ?? {};
    if (!words) continue;
    const unhonoured =
      prefix === 'IMGPROXY' && UNHONOURED_GUARDS.find(({ names }) => names.test(name.toUpperCase()));
    const candidates =
      SERVICE_LINK.test(name) || OTHER_STORE.test(name)
        ? []
        : known.toSorted((a, b) => Number(b.prefix === prefix) - Number(a.prefix === prefix));
    const meant =
      candidates.find(
        (one) => one.prefix === prefix && one.guard?.some((guess) => wordsOf(guess).join() === words.join()),
      ) ??
      candidates.find((one) => one.guard && isNear(words, one.words)) ??
      candidates.find((one) => isNear(words, one.words));
    if (unhonoured)
      strays.problems.push(
        `${name} is not supported, and the service would be more open without it. ${unhonoured.remedy}`,
      );
    else if (meant?.guard)
      strays.problems.push(
        `${name} is not a variable. If it is meant as ${meant.name}, which guards access, rename it; if not, unset it.`,
      );
    else if (name.startsWith(`${prefix}_`))
      strays.warnings.push(
        `${name} is not a variable of truesize, and is ignored.${meant ? ` Did you mean ${meant.name}?` : ''}`,
      );
  }
  return strays;
}

import { quote } from '../base/errors.ts';
import { canonicalName } from '../options/parse.ts';
import { type Arguments, type Flags, longOf, shortOf } from './command.ts';
import { checkingUsage, UsageError } from './usage-error.ts';

/** A flag as it was read from one word. `more` is the rest of a cluster such as `-mv`. */
interface Named {
  readonly name: string;
  readonly value?: string;
  readonly more?: string;
}

/** A negative number and a lone `-` are values. */
const looksLikeFlag = (word: string): boolean => /^-[^\d.]/.test(word);

const nameOfShort = (flags: Flags, letter: string): string | undefined =>
  Object.keys(flags).find((name) => shortOf(flags[name]) === letter);

/** Whether a word is a value for a switch, as `safe` is for `-m` and `photo.jpg` is not. */
const suits = (flags: Flags, name: string, word: string): boolean =>
  word !== '' && checkingUsage(() => flags[name].value.parse(word)) !== undefined;

function readLong(flags: Flags, word: string): Named {
  const [typed, value] = word.split(/=(.*)/s);
  const negated = Object.keys(flags).find((name) => flags[name].value.flag && word === `no-${longOf(name)}`);
  if (negated) return { name: negated, value: 'false' };
  return { name: checkingUsage(() => canonicalName(flags, typed)), value };
}

function readShort(flags: Flags, word: string): Named {
  const [typed] = word.split('=');
  const isWholeName = Object.entries(flags).some(([name, { aliases = [] }]) =>
    [longOf(name), ...aliases].includes(typed),
  );
  // `-width` and `-bg` are not `-w idth` and `-b g`.
  if (isWholeName) return readLong(flags, word);

  const [name, rest] = [nameOfShort(flags, word[0]), word.slice(1)];
  if (!name) throw new UsageError(`There is no flag ${quote(`-${word}`)}.`);
  if (rest === '') return { name };
  const isCluster = flags[name].value.flag && !rest.startsWith('=') && !suits(flags, name, rest);
  return isCluster ? { name, value: '', more: `-${rest}` } : { name, value: rest.replace(/^=/, '') };
}

/** Takes the flag's value from the front of `words`, if it is there. */
function takeValue(flags: Flags, name: string, typed: string, words: string[]): string {
  const next = words.at(0);
  const { flag, expects } = flags[name].value;
  const isValue = next !== undefined && !looksLikeFlag(next) && (!flag || suits(flags, name, next));
  if (!isValue && !flag) throw new UsageError(`${typed} needs a value: ${expects}.`);
  return isValue ? words.splice(0, 1)[0] : '';
}

/** `/w` is `-w` on Windows. Any other word with a slash is a path there too. */
function withDashes(flags: Flags, words: readonly string[], platform: string): string[] {
  const isFlag = (word: string) =>
    platform === 'win32' && word[0] === '/' && nameOfShort(flags, word.slice(1));
  return words.map((word) => (isFlag(word) ? `-${word.slice(1)}` : word));
}

/**
 * Sorts a command's words, in any order, into flags and operands. Node's `parseArgs` would refuse `-r -90`, and has
 * no switch with an optional value.
 */
export function readArguments(
  flags: Flags,
  typed: readonly string[],
  platform: string = process.platform,
): Arguments {
  const end = typed.includes('--') ? typed.indexOf('--') : typed.length;
  const words = withDashes(flags, typed.slice(0, end), platform);
  const pairs: [string, string][] = [];
  const operands: string[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (!/^-./s.test(word)) {
      operands.push(word);
      continue;
    }
    const { name, value, more } =
      word[1] === '-' ? readLong(flags, word.slice(2)) : readShort(flags, word.slice(1));
    if (more) words.unshift(more);
    pairs.push([name, value ?? takeValue(flags, name, word, words)]);
  }
  return { pairs, operands: [...operands, ...typed.slice(end + 1)] };
}

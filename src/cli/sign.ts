import { quote } from '../base/errors.ts';
import { loadConfig } from '../config.ts';
import { signUrl } from '../delivery/signature.ts';
import { parseParameters } from '../options/parse.ts';
import { custom, text } from '../options/value.ts';
import { type Command, HELP_FLAG } from './command.ts';
import { print } from './output.ts';
import { checkingUsage, UsageError } from './usage-error.ts';

const SECONDS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400 };

/** Gives Unix time. The form is checked first, since `Date.parse` would also find a date in text such as "soon 1". */
function parseExpiry(typed: string): number | undefined {
  if (/^\d+$/.test(typed)) return Number(typed);
  const [, amount, unit] = /^(\d+)([smhd])$/.exec(typed) ?? [];
  if (unit) return Date.now() / 1000 + Number(amount) * SECONDS[unit];
  return (/^\d{4}-\d\d-\d\d(T|$)/.test(typed) && Date.parse(typed) / 1000) || undefined;
}

const FLAGS = {
  key: {
    summary: 'Default: the first of `TRUESIZE_SIGNING_KEYS`, which keeps it out of the list of processes.',
    placeholder: 'KEY',
    value: text('a key'),
  },
  expires: {
    summary: 'When the URL stops working. Default: never.',
    value: custom('Unix time, an ISO 8601 date, or a span in s, m, h or d', '12h', parseExpiry),
  },
  ...HELP_FLAG,
};

export const sign: Command = {
  usage: `Usage: truesize sign URL... [FLAGS]

Prints each URL, or path with its query, with a signature added.

  truesize sign '/image/cat.jpg?w=300' --expires 12h`,
  groups: { Flags: FLAGS },
  async run({ pairs, operands }) {
    const given = checkingUsage(() => parseParameters(FLAGS, pairs));
    const { TRUESIZE_SIGNING_KEYS } = process.env;
    const key = given.key ?? loadConfig({ TRUESIZE_SIGNING_KEYS }).TRUESIZE_SIGNING_KEYS?.[0];
    if (operands.length === 0) throw new UsageError('There is no URL to sign.');
    if (!key) throw new UsageError('There is no key: set TRUESIZE_SIGNING_KEYS, or give --key.');
    const wrong = operands.find((url) => !/^(https?:\/)?\//i.test(url));
    if (wrong !== undefined)
      throw new UsageError(`A URL starts with http://, https:// or /, unlike ${quote(wrong)}.`);
    await print(operands.map((url) => `${checkingUsage(() => signUrl(url, key, given))}\n`).join(''));
  },
};

import type { Pairs, Parameter } from '../options/parameter.ts';
import { boolean, text } from '../options/value.ts';

export interface Flag extends Parameter {
  /** A one-letter flag that cannot be an alias, because aliases ignore case and also work in a URL. */
  readonly short?: string;
  /** Stands for the value in the help. */
  readonly placeholder?: string;
}

export type Flags = Readonly<Record<string, Flag>>;

export interface Arguments {
  /** Declared names with their values as typed. A switch's value may be empty. */
  readonly pairs: Pairs;
  /** The words that are neither a flag nor its value. */
  readonly operands: readonly string[];
}

export interface Command {
  /** The lines at the top of the help. */
  readonly usage: string;
  /** The flags, grouped under their headings in the help. */
  readonly groups: Readonly<Record<string, Flags>>;
  /** Whether the short help, which follows a mistake, shows a flag. Default: it shows all. */
  isMain?(flag: Flag): boolean;
  run(typed: Arguments): Promise<void>;
}

export const HELP_FLAG = {
  help: { short: '?', summary: 'Shows the whole help.', value: boolean },
} satisfies Flags;

export const fileFlag = (summary: string, short?: string) => ({
  short,
  summary,
  placeholder: 'FILE',
  value: text('a file name'),
});

export const flagsOf = ({ groups }: Command): Flags => Object.assign({}, ...Object.values(groups));

export const shortOf = ({ short, aliases = [] }: Flag): string | undefined =>
  short ?? aliases.find((alias) => alias.length === 1);

export const longOf = (name: string): string => name.replace(/[A-Z]/g, '-$&').toLowerCase();

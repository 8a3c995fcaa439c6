import type { Parameter } from '../options/parameter.ts';
import { boolean, text } from '../options/value.ts';
import type { Arguments } from './arguments.ts';

export interface Flag extends Parameter {
  /** A letter, for one that cannot be an alias: aliases ignore case, and also work in a URL. */
  readonly short?: string;
  /** Stands for the value in the help. */
  readonly placeholder?: string;
}

export type Flags = Readonly<Record<string, Flag>>;

export interface Command {
  /** The lines at the top of the help. */
  readonly usage: string;
  /** Under their headings in the help. */
  readonly groups: Readonly<Record<string, Flags>>;
  /** How many of the groups the help shows after a mistake. Default: all. */
  readonly mainGroups?: number;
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

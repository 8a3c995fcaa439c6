import { messageOf, quote } from '../base/errors.ts';
import type { Parameter } from './parameter.ts';
import { custom, type Value } from './value.ts';

/** An environment variable. */
export interface Variable extends Parameter {
  /** Its value may hold a key or a password, so a report of a fault in it does not show it. */
  readonly secret?: boolean;
  /** It may be set for another program, so a value that cannot be used is only a warning. */
  readonly ambient?: boolean;
  /** What an empty value means, where that is not the same as none. */
  readonly whenEmpty?: string;
  /** Takes the place of `value` where another variable decides how this one is written. */
  valueIn?(environment: Readonly<Record<string, string | undefined>>): Value<unknown>;
  /**
   * Marks a variable without which the service would be more open. A misspelling of its name stops the start. The list
   * has other names that people might guess, without their prefix.
   */
  readonly guard?: readonly string[];
}

export type Variables = Readonly<Record<string, Variable>>;

export function list<T>(
  expects: string,
  example: string,
  parseItem: (item: string) => T | undefined,
): Value<T[]> {
  return custom(`a comma-separated list of ${expects}`, example, (typed) => {
    const items = typed
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean)
      .map(parseItem);
    return items.length > 0 && items.every((item) => item !== undefined) ? items : undefined;
  });
}

/** Named definitions, with `separator` between them. One that starts with `#` is a comment. Every faulty one is reported. */
export function definitions<T>(
  expects: string,
  example: string,
  separator: RegExp | string,
  parse: (definition: string) => T,
  isName = (name: string) => /^[\w.-]+$/.test(name),
): Value<ReadonlyMap<string, T>> {
  return custom(expects, example, (typed) => {
    const found = new Map<string, T>();
    const faults: string[] = [];
    for (const entry of typed.split(separator).filter((part) => /^\s*[^\s#]/.test(part))) {
      const [, name, definition] = /^([^:=]+?)\s*[:=](.*)$/s.exec(entry.trimStart()) ?? [];
      if (!name || !isName(name)) return undefined;
      try {
        if (found.has(name.toLowerCase())) throw new Error('It is defined twice.');
        found.set(name.toLowerCase(), parse(definition));
      } catch (error) {
        faults.push(`In ${quote(name)}: ${messageOf(error)}`);
      }
    }
    if (faults.length > 0) throw new Error(faults.join(' '));
    return found;
  });
}

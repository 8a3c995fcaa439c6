import type { Declaration } from './cascade.ts';
import { closingOf } from './values.ts';

// librsvg has no custom properties, and draws a colour that names one as black.

/** Gives a custom property's value, or nothing where it has none. */
export type Scope = (name: string) => string | undefined;

/** Variables can each repeat the one before. */
const LONGEST_VALUE = 2 ** 16;

const REFERENCE = /\bvar\(\s*(--[^\s,)]+)\s*(,?)/i;

/** Undefined if a variable has neither a value nor a fallback. */
export function substituted(value: string, scope: Scope): string | undefined {
  let [done, rest] = ['', value];
  for (let found = REFERENCE.exec(rest); found; found = REFERENCE.exec(rest)) {
    const [opening, name, comma] = found;
    const inner = rest.slice(found.index + opening.length);
    const end = closingOf(inner);
    const replacement = scope(name) ?? (comma ? substituted(inner.slice(0, end).trim(), scope) : undefined);
    if (replacement === undefined || done.length > LONGEST_VALUE) return undefined;
    [done, rest] = [done + rest.slice(0, found.index) + replacement, inner.slice(end + 1)];
  }
  return done + rest;
}

export function scopeOf(declarations: readonly Declaration[], outer: Scope): Scope {
  const custom = declarations.filter(({ property }) => property.startsWith('--'));
  if (custom.length === 0) return outer;
  const declared = new Map(custom.map(({ property, value }) => [property, value]));
  const known = new Map<string, string | undefined>();
  return function scope(name) {
    const value = declared.get(name);
    if (value === undefined || value === 'inherit' || value === 'unset') return outer(name);
    if (!known.has(name)) {
      // While it is being worked out it has no value, which ends a circle.
      known.set(name, undefined);
      if (value !== 'initial') known.set(name, substituted(value, scope));
    }
    return known.get(name);
  };
}

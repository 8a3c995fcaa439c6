import type { Element } from '@xmldom/xmldom';
import { attempt } from '../../base/attempt.ts';
import { xmldom } from '../../base/xmldom.ts';
import { checkCount } from '../../bytes/count.ts';
import { cascadeOf, type Declaration, isElement } from './cascade.ts';

// librsvg has no custom properties, and draws a colour that names one as black.

/** Gives a custom property's value, or nothing where it has none. */
type Scope = (name: string) => string | undefined;

/** Variables can each repeat the one before, and a `use` can repeat other uses. */
const LONGEST_VALUE = 2 ** 16;
const MOST_ELEMENTS = 200_000;
const MOST_DEPTH = 256;

const REFERENCE = /\bvar\(\s*(--[^\s,)]+)\s*(,?)/i;

/** Finds the bracket that closes the one which is open at the start of `text`. */
function closingOf(text: string): number {
  let depth = 1;
  for (const { 0: bracket, index } of text.matchAll(/[()]/g)) {
    depth += bracket === '(' ? 1 : -1;
    if (depth === 0) return index;
  }
  return text.length;
}

/** Undefined if a variable has neither a value nor a fallback. */
function substituted(value: string, scope: Scope): string | undefined {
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

function scopeOf(declared: ReadonlyMap<string, Declaration>, outer: Scope): Scope {
  if (![...declared.keys()].some((property) => property.startsWith('--'))) return outer;
  const known = new Map<string, string | undefined>();
  return function scope(name) {
    const value = declared.get(name)?.value;
    if (value === undefined || value === 'inherit' || value === 'unset') return outer(name);
    if (!known.has(name)) {
      // While it is being worked out it has no value, which ends a circle.
      known.set(name, undefined);
      if (value !== 'initial') known.set(name, substituted(value, scope));
    }
    return known.get(name);
  };
}

/** A property whose variable is missing is inherited, as the ones that paint are. */
function setValues(element: Element, declared: ReadonlyMap<string, Declaration>, scope: Scope): void {
  for (const { name, value } of [...element.attributes]) {
    if (name === 'style' || !REFERENCE.test(value)) continue;
    const plain = substituted(value, scope);
    if (plain === undefined) element.removeAttribute(name);
    else element.setAttribute(name, plain);
  }
  const added = [...declared.values()]
    .filter(({ property, value }) => !property.startsWith('--') && REFERENCE.test(value))
    .map(({ property, value }) => `;${property}:${substituted(value, scope) ?? 'inherit'}!important`);
  // librsvg takes a `var()` for its fallback, and would let an important one stand.
  const own = (element.getAttribute('style') ?? '').replace(/(^|;)[^;]*\bvar\([^;]*/gi, '$1');
  if (added.length > 0) element.setAttribute('style', own + added.join(''));
}

function resolved(root: Element): Element {
  const all = [root, ...root.getElementsByTagName('*')];
  const cascade = cascadeOf(
    all.filter(({ localName }) => localName === 'style').map(({ textContent }) => textContent ?? ''),
    all.length,
  );
  const declarations = new Map(all.map((element) => [element, cascade(element)]));
  const byId = new Map(all.toReversed().map((element) => [`#${element.getAttribute('id')}`, element]));
  const copies: Element[] = [];
  let [count, rootScope]: [number, Scope?] = [0];

  function copyOf(element: Element, outer: Scope, open: readonly Element[]): Element {
    checkCount('SVG', ++count, MOST_ELEMENTS + all.length, 'repeated elements');
    checkCount('SVG', open.length, MOST_DEPTH, 'levels of elements');
    const declared = declarations.get(element) ?? new Map();
    const copy = element.cloneNode(false) as Element;
    const scope = scopeOf(declared, outer);
    const path = [...open, element];
    rootScope ??= scope;
    setValues(copy, declared, scope);
    for (const child of element.childNodes)
      copy.appendChild(isElement(child) ? copyOf(child, scope, path) : child.cloneNode(false));
    // The target of a `use` inherits from it, so a `use` that sets variables needs its own copy of the target.
    const link =
      element.localName === 'use' && [...copy.attributes].find(({ localName }) => localName === 'href');
    const target = link && byId.get(link.value);
    if (target && scope !== rootScope && !path.includes(target)) {
      const shown = copyOf(target, scope, path);
      const id = `${link.value.slice(1)}.copy${copies.push(shown)}`;
      shown.setAttribute('id', id);
      copy.setAttribute(link.name, `#${id}`);
    }
    return copy;
  }

  const result = copyOf(root, () => undefined, []);
  const store = root.ownerDocument?.createElementNS(root.namespaceURI, root.tagName.replace(/svg$/, 'defs'));
  for (const copy of copies) store?.appendChild(copy);
  if (store && copies.length > 0) result.appendChild(store);
  return result;
}

/**
 * Gives the root element with every `var()` replaced. If it cannot be parsed, this gives undefined and librsvg reports
 * the fault.
 */
export function withoutVariables(xml: string): string | undefined {
  const onError = (level: string, message: string) => {
    if (level !== 'warning') throw new Error(message);
  };
  const { DOMParser, XMLSerializer } = xmldom();
  const parser = new DOMParser({ onError });
  const root = attempt(() => parser.parseFromString(xml, 'text/xml').documentElement);
  return root ? new XMLSerializer().serializeToString(resolved(root)) : undefined;
}

import type { Element } from '@xmldom/xmldom';
import { checkCount } from '../../../bytes/count.ts';
import { defaultStyleOf } from '../html/defaults.ts';
import { createItem, type Item, inherited, linkOf, SVG_NAMESPACE } from '../tree.ts';
import { type Cascade, type Declaration, isElement } from './cascade.ts';
import { withPlainColours } from './colours.ts';
import { longhandsOf } from './shorthands.ts';
import { type Scope, scopeOf, substituted } from './variables.ts';

/** A `use` can repeat other uses. */
const MOST_COPIES = 200_000;
const MOST_DEPTH = 256;

const XLINK_NAMESPACE = 'http://www.w3.org/1999/xlink';
const XHTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';

const TAKES_COLOUR = /^(fill|stroke|filter|background.*|border.*|(.*-)?color)$/;

function kindOf({ namespaceURI }: Element, parent?: Item): Item['kind'] {
  const isSvg = !namespaceURI || namespaceURI === SVG_NAMESPACE;
  if (parent?.name === 'foreignObject' || parent?.kind === 'html')
    return isSvg || namespaceURI === XHTML_NAMESPACE ? 'html' : 'other';
  return isSvg ? 'svg' : 'other';
}

/** A property whose variable is missing is inherited, as the ones that paint are. */
function setValues(item: Item, element: Element, declarations: readonly Declaration[], scope: Scope): void {
  function plain(property: string, value: string): string | undefined {
    if (!value.includes('(')) return value;
    const whole = substituted(value, scope);
    const current = () => inherited(property === 'color' ? item.parent : item, 'color') ?? 'black';
    return whole && TAKES_COLOUR.test(property) ? withPlainColours(whole, item, current) : whole;
  }
  // Other colours depend on the scheme and on the current colour, so those come first.
  const colour = element.getAttribute('color');
  if (colour) item.attributes.set('color', plain('color', colour) ?? 'inherit');
  const rank = ({ property }: Declaration) => ['color', 'color-scheme'].indexOf(property);
  for (const { property, value } of declarations.toSorted((a, b) => rank(b) - rank(a))) {
    if (property.startsWith('--')) continue;
    for (const [name, part] of longhandsOf(property, plain(property, value) ?? 'inherit'))
      item.style.set(name, [...(item.style.get(name) ?? []).slice(-2), part]);
  }
  for (const { name, localName, namespaceURI, value } of element.attributes) {
    const key = namespaceURI === XLINK_NAMESPACE ? `xlink:${localName}` : name;
    const isKept = /^(xml:|xlink:)?[^:]+$/.test(key) && key !== 'xmlns' && key !== 'style';
    const resolved = isKept ? (localName === 'href' ? value : plain(key, value)) : undefined;
    if (resolved !== undefined) item.attributes.set(key, resolved);
  }
}

/**
 * The drawing with each element's styles set on it, and no style sheets, variables or newer colours left.
 * `all` lists its elements, the root first.
 */
export function styledTree(all: readonly Element[], cascade: Cascade): Item {
  const byId = new Map(all.toReversed().map((element) => [`#${element.getAttribute('id')}`, element]));
  const holdsText = new Set<unknown>();
  for (const element of all.toReversed())
    if (element.localName === 'text' || holdsText.has(element))
      holdsText.add(element).add(element.parentNode);
  const copies: Item[] = [];
  const open = new Set<Element>();
  let count = 0;
  let rootScope: Scope | undefined;

  function itemOf(element: Element, outer: Scope, parent?: Item): Item {
    checkCount('SVG', ++count, MOST_COPIES + all.length, 'repeated elements');
    checkCount('SVG', open.size, MOST_DEPTH, 'levels of elements');
    const item: Item = { ...createItem(`${element.localName}`, {}), kind: kindOf(element, parent), parent };
    const declarations = [
      ...(item.kind === 'html' ? defaultStyleOf(element) : []),
      ...cascade.declarationsFor(element),
    ];
    const scope = scopeOf(declarations, outer);
    rootScope ??= scope;
    setValues(item, element, declarations, scope);
    const wasOpen = open.has(element);
    open.add(element);
    for (const child of element.childNodes) {
      const isText = child.nodeType === child.TEXT_NODE || child.nodeType === child.CDATA_SECTION_NODE;
      if (isText) item.children.push(child.nodeValue ?? '');
      else if (isElement(child) && child.localName !== 'style')
        item.children.push(itemOf(child, scope, item));
    }
    // The target of a `use` inherits from it, so it needs a copy of its own where variables or fonts may differ.
    const target = item.name === 'use' ? byId.get(linkOf(item) ?? '') : undefined;
    if (target && (scope !== rootScope || holdsText.has(target)) && !open.has(target)) {
      const shown = itemOf(target, scope, item);
      const id = `${target.getAttribute('id')}.copy${copies.push(shown)}`;
      shown.attributes.set('id', id);
      item.attributes.set('href', `#${id}`).delete('xlink:href');
    }
    if (!wasOpen) open.delete(element);
    return item;
  }

  const root = itemOf(all[0], () => undefined);
  root.attributes.set('xmlns', SVG_NAMESPACE).set('xmlns:xlink', XLINK_NAMESPACE);
  root.children.push({ ...createItem('defs', {}), children: copies });
  return root;
}

import type { Element, Node } from '@xmldom/xmldom';
import { compile, type Options } from 'css-select';
import { type CssNode, generate, parse } from 'css-tree';
import { isTraversal, parse as parseSelectors, type Selector } from 'css-what';
import { attempt } from '../../../base/attempt.ts';
import type { Size } from '../../../base/raster.ts';
import { checkCount } from '../../../bytes/count.ts';
import { conditionHolds } from './conditions.ts';

export interface Declaration {
  readonly property: string;
  readonly value: string;
  readonly important: boolean;
}

export const isElement = (node: Node): node is Element => node.nodeType === node.ELEMENT_NODE;

/** Each sibling may ask for the same list. */
const childLists = new WeakMap<Node, Node[]>();

function childrenOf(node: Node | null): Node[] {
  if (node && !childLists.has(node)) childLists.set(node, [...node.childNodes]);
  return (node && childLists.get(node)) ?? [];
}

const adapter: Options<Node, Element>['adapter'] = {
  isTag: isElement,
  getAttributeValue: (element, name) => element.getAttribute(name) ?? undefined,
  getChildren: childrenOf,
  getName: (element) => element.localName ?? '',
  getParent: (element) => element.parentNode,
  getSiblings: (node) => childrenOf(node.parentNode),
  getText: (node) => node.textContent ?? '',
  hasAttrib: (element, name) => element.hasAttribute(name),
  removeSubsets: (nodes) => nodes,
};

const UNPARSED = { parseValue: false, parseRulePrelude: false, parseAtrulePrelude: false };

const partsOf = (node: CssNode): CssNode[] =>
  'children' in node && node.children ? node.children.toArray() : [];

const declarationsIn = (block: CssNode): Declaration[] =>
  partsOf(block).flatMap((node) =>
    node.type === 'Declaration'
      ? {
          property: node.property.startsWith('--') ? node.property : node.property.toLowerCase(),
          value: generate(node.value)
            .replace(/\/\*.*?\*\//gs, ' ')
            .trim(),
          important: node.important !== false,
        }
      : [],
  );

export const parseDeclarations = (text: string): Declaration[] =>
  declarationsIn(parse(text, { ...UNPARSED, context: 'declarationList' }));

const ID = 1e6;
const CLASS = 1e3;
const TYPE = 1;

function weightOf(part: Selector): number {
  if (part.type === 'attribute') return part.name === 'id' && part.ignoreCase === 'quirks' ? ID : CLASS;
  if (part.type !== 'pseudo') return part.type === 'tag' ? TYPE : 0;
  if (!Array.isArray(part.data)) return CLASS;
  return part.name === 'where' ? 0 : Math.max(...part.data.map(specificityOf));
}

const specificityOf = (selector: Selector[]): number =>
  selector.reduce((sum, part) => sum + weightOf(part), 0);

interface Rule {
  /** Rules outside any layer have the highest number. */
  readonly layer: number;
  readonly specificity: number;
  readonly order: number;
  readonly declarations: readonly Declaration[];
  matches(element: Element): boolean;
}

/** An id, a class or a name that every element which the selector matches must have, or else `*`. */
function keyOf(selector: Selector[]): string {
  const last = selector.slice(selector.findLastIndex(isTraversal) + 1);
  const keys = last.flatMap((part) => {
    if (part.type === 'tag') return part.name;
    const isShorthand = part.type === 'attribute' && part.ignoreCase === 'quirks';
    return isShorthand ? (part.name === 'id' ? '#' : '.') + part.value : [];
  });
  return keys.at(-1) ?? '*';
}

function keysOf(element: Element): string[] {
  const classes = element.getAttribute('class')?.split(/\s+/) ?? [];
  return [
    '*',
    `${element.localName}`,
    `#${element.getAttribute('id')}`,
    ...new Set(classes.map((name) => `.${name}`)),
  ];
}

const MOST_MATCHES = 2 ** 26;
const UNLAYERED = 2 ** 30;
/** Each level of nesting can repeat the selector around it. */
const LONGEST_SELECTOR = 2 ** 20;

/** A drawing's style sheets, as a browser applies them. */
export class Cascade {
  /** The descriptors of each `@font-face`. */
  readonly fontFaces: Map<string, string>[] = [];
  /** The names of the at-rules that are neither applied nor known not to apply. */
  readonly ignored = new Set<string>();
  readonly #rules = new Map<string, Rule[]>();
  readonly #layers: string[] = [];
  readonly #viewport: Size;
  #count = 0;

  constructor(elements: readonly Element[], viewport: Size) {
    this.#viewport = viewport;
    for (const sheet of elements.filter(({ localName }) => localName === 'style')) {
      const isCss = /^(text\/css)?$/i.test(sheet.getAttribute('type') ?? '');
      if (isCss && conditionHolds('media', sheet.getAttribute('media') ?? '', viewport))
        this.#read(parse(sheet.textContent ?? '', UNPARSED), UNLAYERED);
    }
    const pairs = elements.flatMap(keysOf).reduce((sum, key) => sum + (this.#rules.get(key)?.length ?? 0), 0);
    checkCount('SVG', pairs, MOST_MATCHES, 'pairs of a style rule and an element');
  }

  /** The declarations for an element, from the sheets and its `style`, with those that win last. */
  declarationsFor(element: Element): Declaration[] {
    const candidates = keysOf(element).flatMap((key) => this.#rules.get(key) ?? []);
    const style = element.getAttribute('style');
    return candidates
      .filter((rule) => rule.matches(element))
      .sort((a, b) => a.layer - b.layer || a.specificity - b.specificity || a.order - b.order)
      .flatMap((rule) => rule.declarations)
      .concat(style ? parseDeclarations(style) : [])
      .sort((a, b) => Number(a.important) - Number(b.important));
  }

  /** `outer` is the selector of the rule that the block belongs to or is nested in. */
  #read(block: CssNode, layer: number, outer?: string): void {
    if (outer) this.#add(outer, declarationsIn(block), layer);
    for (const node of partsOf(block)) {
      // The parser takes a nested rule for one only if it starts with an ampersand.
      if (node.type === 'Raw' && outer && node.value.includes('{'))
        this.#read(parse(node.value, UNPARSED), layer, outer);
      if (node.type !== 'Rule' && node.type !== 'Atrule') continue;
      const prelude = node.prelude ? generate(node.prelude).trim() : '';
      if (node.type === 'Atrule')
        this.#readAtRule(node.name.toLowerCase(), prelude, node.block, layer, outer);
      else this.#read(node.block, layer, outer ? nested(prelude, outer) : prelude);
    }
  }

  #readAtRule(name: string, prelude: string, block: CssNode | null, layer: number, outer?: string): void {
    if (name === 'media' || name === 'supports') {
      if (block && conditionHolds(name, prelude, this.#viewport)) this.#read(block, layer, outer);
    } else if (name === 'layer') {
      const names = prelude.split(/\s*,\s*/);
      this.#layers.push(...names);
      if (block) this.#read(block, this.#layers.indexOf(names[0]), outer);
    } else if (name === 'font-face' && block) {
      this.fontFaces.push(new Map(declarationsIn(block).map(({ property, value }) => [property, value])));
    } else this.ignored.add(name);
  }

  #add(selectors: string, declarations: readonly Declaration[], layer: number): void {
    const order = this.#count++;
    for (const selector of attempt(() => parseSelectors(selectors)) ?? []) {
      const [key, specificity] = [keyOf(selector), specificityOf(selector)];
      // What css-select does not know, such as `:focus` or `::before`, matches no element of a still picture.
      const matches = attempt(() =>
        compile<Node, Element>([selector], { adapter, xmlMode: true, relativeSelector: false }),
      );
      const rules = this.#rules.get(key) ?? [];
      if (matches) rules.push({ layer, specificity, order, declarations, matches });
      this.#rules.set(key, rules);
    }
  }
}

function nested(inner: string, outer: string): string {
  const parts = inner.split(/,(?![^(]*\))/).map((part) => (part.includes('&') ? part : `& ${part}`));
  const whole = parts.join();
  checkCount(
    'SVG',
    whole.split('&').length * outer.length,
    LONGEST_SELECTOR,
    'characters in a nested selector',
  );
  return whole.replaceAll('&', () => `:is(${outer})`);
}

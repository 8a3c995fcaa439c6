import type { Element, Node } from '@xmldom/xmldom';
import { compile, type Options } from 'css-select';
import { type CssNode, generate, parse } from 'css-tree';
import { parse as parseSelectors, type Selector } from 'css-what';
import { attempt } from '../../base/attempt.ts';
import { checkCount } from '../../bytes/count.ts';

export interface Declaration {
  readonly property: string;
  readonly value: string;
  readonly important: boolean;
}

export const isElement = (node: Node): node is Element => node.nodeType === node.ELEMENT_NODE;

const childrenOf = (node: Node | null): Node[] => [...(node?.childNodes ?? [])];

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
          value: generate(node.value).trim(),
          important: node.important !== false,
        }
      : [],
  );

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

/** A picture is drawn as a browser shows it by default. */
const isForScreen = (query: string): boolean =>
  /^(all|screen|\(prefers-color-scheme: ?light\))$/i.test(query.trim());

interface Rule {
  readonly specificity: number;
  readonly declarations: readonly Declaration[];
  matches(element: Element): boolean;
}

function rulesIn(sheet: CssNode): Rule[] {
  return partsOf(sheet).flatMap((node) => {
    if (node.type === 'Atrule')
      return node.name === 'media' && node.prelude && node.block && isForScreen(generate(node.prelude))
        ? rulesIn(node.block)
        : [];
    if (node.type !== 'Rule') return [];
    const declarations = declarationsIn(node.block);
    const toRule = (selector: Selector[]): Rule => ({
      specificity: specificityOf(selector),
      declarations,
      matches: compile<Node, Element>([selector], { adapter, xmlMode: true, relativeSelector: false }),
    });
    // As in a browser, a rule with a selector that is not understood is passed over.
    return attempt(() => parseSelectors(generate(node.prelude).trim()).map(toRule)) ?? [];
  });
}

/** Every rule is tried on every element. */
const MOST_MATCHES = 2 ** 26;

/** Gives a function that finds, for each property, the declaration in sheets and `style` that wins on an element. */
export function cascadeOf(
  sheets: readonly string[],
  elements: number,
): (element: Element) => Map<string, Declaration> {
  const rules = sheets
    .flatMap((sheet) => rulesIn(parse(sheet, UNPARSED)))
    .sort((a, b) => a.specificity - b.specificity);
  checkCount('SVG', rules.length * elements, MOST_MATCHES, 'pairs of a style rule and an element');
  return (element) => {
    const style = element.getAttribute('style');
    const all = [
      ...rules.flatMap((rule) => (rule.matches(element) ? rule.declarations : [])),
      ...(style ? declarationsIn(parse(style, { ...UNPARSED, context: 'declarationList' })) : []),
    ].sort((a, b) => Number(a.important) - Number(b.important));
    return new Map(all.map((declaration) => [declaration.property, declaration]));
  };
}

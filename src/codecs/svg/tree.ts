import { startTag } from './root.ts';

/** An element with its style sheets applied, in a form that is quick to read and to rewrite. */
export interface Item {
  /** Without its prefix. */
  readonly name: string;
  /** `html` inside a `foreignObject`, and `other` for a program's own data. */
  readonly kind: 'svg' | 'html' | 'other';
  readonly attributes: Map<string, string>;
  /** Each property's values, the winner last. Those before it stand in where librsvg does not understand it. */
  readonly style: Map<string, string[]>;
  children: (Item | string)[];
  /** What it inherits from. For the copy that a `use` shows, that is the `use`. */
  parent?: Item;
}

export const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

export const isItem = (child: Item | string): child is Item => typeof child !== 'string';

export function createItem(
  name: string,
  attributes: Record<string, string | number | undefined>,
  children: (Item | string)[] = [],
): Item {
  const given = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [[key, `${value}`] as const],
  );
  const item: Item = { name, kind: 'svg', attributes: new Map(given), style: new Map(), children };
  for (const child of children) if (isItem(child)) child.parent = item;
  return item;
}

export function descendantsOf(item: Item, found: Item[] = []): Item[] {
  for (const child of item.children) {
    if (!isItem(child)) continue;
    found.push(child);
    descendantsOf(child, found);
  }
  return found;
}

/** The item's own value of a property, from its style or else its attribute. */
export const own = (item: Item, property: string): string | undefined =>
  item.style.get(property)?.at(-1) ??
  (item.kind === 'svg' ? item.attributes.get(property)?.trim() : undefined);

export function inherited(item: Item | undefined, property: string): string | undefined {
  const value = item && own(item, property);
  return item && (!value || value === 'inherit' || value === 'unset')
    ? inherited(item.parent, property)
    : value;
}

export const linkOf = ({ attributes }: Item): string | undefined =>
  (attributes.get('href') ?? attributes.get('xlink:href'))?.trim();

/** Finds the item in the same file that an item links to. */
export type Resolve = (item: Item) => Item | undefined;

export function resolverFor(root: Item): Resolve {
  const byId = new Map(
    descendantsOf(root)
      .reverse()
      .map((item) => [`#${item.attributes.get('id') ?? ''}`, item]),
  );
  byId.delete('#');
  return (item) => byId.get(linkOf(item) ?? '');
}

const escaped = (text: string): string =>
  text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Writes the SVG elements alone, with no prefixes but those of XLink and XML. */
export function serialise({ name, attributes, style, children }: Item): string {
  const written = new Map(Array.from(attributes, ([key, value]) => [key, escaped(value)]));
  const declarations = [...style].flatMap(([property, values]) =>
    values.map((value) => `${property}:${value}`),
  );
  if (declarations.length > 0) written.set('style', escaped(declarations.join(';')));
  const inside = children.map((child) =>
    isItem(child) ? (child.kind === 'svg' ? serialise(child) : '') : escaped(child),
  );
  return `${startTag(name, written)}>${inside.join('')}</${name}>`;
}

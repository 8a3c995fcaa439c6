import { NAMESPACES, type Prefix, type XmpName } from './namespaces.ts';

/**
 * An XML element or attribute. A whole packet is one `rdf:Description` node. XMP lets a simple property be
 * either, so both are children here.
 */
export interface XmpNode {
  readonly namespace: string;
  /** Each namespace has one prefix throughout a tree. For those in `NAMESPACES` it is the usual one. */
  readonly prefix: string;
  readonly local: string;
  readonly attribute: boolean;
  text: string;
  children: XmpNode[];
}

export const nameOf = ({ prefix, local }: XmpNode): string => `${prefix}:${local}`;

function createNode(name: XmpName, attribute: boolean, text: string, children: XmpNode[]): XmpNode {
  const [prefix, local] = name.split(':') as [Prefix, string];
  return { namespace: NAMESPACES[prefix], prefix, local, attribute, text, children };
}

export const element = (name: XmpName, children: XmpNode[], text = ''): XmpNode =>
  createNode(name, false, text, children);

export const attribute = (name: XmpName, text: string): XmpNode => createNode(name, true, text, []);

export const packetOf = (properties: XmpNode[]): XmpNode => element('rdf:Description', properties);

const childNamed = (node: XmpNode, name: string): XmpNode | undefined =>
  node.children.find((child) => nameOf(child) === name);

/** The node whose children are a structure's fields: RDF allows an `rdf:Description` in between. */
export const bodyOf = (node: XmpNode): XmpNode => childNamed(node, 'rdf:Description') ?? node;

export const field = (node: XmpNode | undefined, name: XmpName): XmpNode | undefined =>
  node && childNamed(bodyOf(node), name);

/** The node whose children are an array's items. */
export const listOf = (node: XmpNode | undefined): XmpNode | undefined =>
  node?.children.find(({ prefix, local }) => prefix === 'rdf' && ['Seq', 'Bag', 'Alt'].includes(local));

/** A simple value, which may stand in `rdf:value` beside its qualifiers, or in `rdf:resource` if it is a URL. */
export const textOf = (node: XmpNode): string =>
  (field(node, 'rdf:value') ?? field(node, 'rdf:resource') ?? node).text;

/** A field that holds a finite decimal or fraction. */
export function numberField(node: XmpNode | undefined, name: XmpName): number | undefined {
  const found = field(node, name);
  const [numerator, denominator = '1'] = found ? textOf(found).trim().split('/', 2) : [''];
  const value = Number(numerator) / Number(denominator);
  return numerator !== '' && Number.isFinite(value) ? value : undefined;
}

/** Changes a field only if it is there. */
export function updateField(node: XmpNode | undefined, name: XmpName, value: string | number): void {
  const found = field(node, name);
  if (found) Object.assign(found, { text: String(value), children: [] });
}

export function setField(packet: XmpNode, name: XmpName, value: string | number): void {
  if (field(packet, name)) updateField(packet, name, value);
  else packet.children.push(attribute(name, String(value)));
}

export function removeFields(node: XmpNode, unwanted: (child: XmpNode) => boolean): void {
  node.children = node.children.filter((child) => !unwanted(child));
}

/** A test for the given local names under each prefix. */
export function named(names: Partial<Record<Prefix, readonly string[]>>): (node: XmpNode) => boolean {
  const all = new Set(
    Object.entries(names).flatMap(([prefix, locals]) => locals.map((local) => `${prefix}:${local}`)),
  );
  return (node) => all.has(nameOf(node));
}

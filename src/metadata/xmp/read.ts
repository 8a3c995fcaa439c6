import type { Element, Node } from '@xmldom/xmldom';
import { attempt } from '../../base/attempt.ts';
import { damaged } from '../../base/errors.ts';
import { xmldom } from '../../base/xmldom.ts';
import type { MetadataBlocks } from '../blocks.ts';
import { decodePacket } from './decode.ts';
import { NAMESPACES, USUAL_PREFIXES } from './namespaces.ts';
import { screenedXml, withoutAncestorBloat } from './screen.ts';
import { nameOf, packetOf, type XmpNode } from './tree.ts';

/** Gives each namespace one prefix, and never one prefix to two namespaces. */
class Prefixes {
  readonly #byNamespace = new Map(USUAL_PREFIXES);
  readonly #taken = new Set(USUAL_PREFIXES.values());

  for(namespace: string, wanted: string | null): string {
    let prefix = this.#byNamespace.get(namespace);
    if (prefix) return prefix;
    prefix = wanted ?? 'ns';
    for (let n = this.#taken.size; this.#taken.has(prefix); n++) prefix = `${wanted ?? 'ns'}${n}`;
    this.#byNamespace.set(namespace, prefix);
    this.#taken.add(prefix);
    return prefix;
  }
}

const isElement = (node: Node): node is Element => node.nodeType === node.ELEMENT_NODE;

/** RDF's own attributes were written without a prefix in its early days. Other names without one mean nothing. */
const BARE_RDF_NAMES = ['about', 'parseType', 'resource'];

/** One long prefix or namespace would be paid for again by every node that uses it. */
const MAX_NAME_LENGTH = 200;

function toNodes(node: Node, prefixes: Prefixes): XmpNode[] {
  const local = node.localName ?? '';
  const namespace = node.namespaceURI || (BARE_RDF_NAMES.includes(local) ? NAMESPACES.rdf : undefined);
  if (!namespace || namespace === xmldom().NAMESPACE.XMLNS) return [];
  if (Math.max(namespace.length, node.nodeName.length) > MAX_NAME_LENGTH)
    throw damaged('XMP', 'a name is too long');
  const name = { namespace, local, prefix: prefixes.for(namespace, node.prefix) };
  if (!isElement(node)) return [{ ...name, attribute: true, text: node.nodeValue ?? '', children: [] }];
  const elements = [...node.childNodes].filter(isElement);
  const attributes = firstOfEachName([...node.attributes].flatMap((child) => toNodes(child, prefixes)));
  const children = [...attributes, ...elements.flatMap((child) => toNodes(child, prefixes))];
  return [{ ...name, attribute: false, text: elements.length > 0 ? '' : (node.textContent ?? ''), children }];
}

function firstOfEachName(nodes: readonly XmpNode[]): XmpNode[] {
  const seen = new Set<string>();
  return nodes.filter((node) => !seen.has(nameOf(node)) && seen.add(nameOf(node)));
}

function parseProperties(xml: string, prefixes: Prefixes): XmpNode[] {
  const parser = new (xmldom().DOMParser)({
    locator: false,
    // Faults that the parser can get past, such as a bare ampersand in a caption, are common.
    onError: () => {},
    // Usual prefixes that were never declared are accepted too.
    xmlns: NAMESPACES,
    // The default follows XML 1.1, and would turn a caption's U+2028 or U+0085 into a line feed.
    normalizeLineEndings: (text) => text.replace(/\r\n?/g, '\n'),
  });
  const document = parser.parseFromString(screenedXml(xml), 'text/xml');
  const rdf = document.getElementsByTagNameNS(NAMESPACES.rdf, 'RDF').item(0);
  if (!rdf) throw damaged('XMP', 'it has no RDF');
  return toNodes(rdf, prefixes)[0].children.flatMap(({ children }) => children);
}

interface ReadXmp {
  /** Every property of every description, the extension's included, in one node. */
  readonly packet: XmpNode;
  /** False if a part was too large, or the packet names an extension that is missing or damaged. */
  readonly whole: boolean;
}

export const EXTENSION_LINK = 'xmpNote:HasExtendedXMP';

/** Undefined if there is no XMP, or it is damaged. */
export function readXmp({ xmp, extendedXmp }: MetadataBlocks): ReadXmp | undefined {
  const prefixes = new Prefixes();
  let uncut = true;
  const read = (packet: Uint8Array) => {
    const text = decodePacket(packet);
    const xml = withoutAncestorBloat(text);
    uncut &&= xml.length === text.length;
    return parseProperties(xml, prefixes);
  };
  const standard = xmp && attempt(() => read(xmp));
  if (!standard) return undefined;
  const extension = extendedXmp && attempt(() => read(extendedXmp));
  const isLink = (node: XmpNode) => nameOf(node) === EXTENSION_LINK;
  const properties = [...standard, ...(extension ?? [])].filter(
    (node) => node.prefix !== 'rdf' && !isLink(node),
  );
  return {
    packet: packetOf(firstOfEachName(properties)),
    whole: uncut && (extension !== undefined || !standard.some(isLink)),
  };
}

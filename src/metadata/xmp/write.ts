import { NAMESPACES } from './namespaces.ts';
import { nameOf, type XmpNode } from './tree.ts';

const ESCAPES: Record<string, string | undefined> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
};

/** Characters that XML cannot hold even as references become spaces, as Adobe's toolkit has it. */
const escaped = (text: string): string =>
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to be replaced
  text.replace(/[&<>"\0-\x1f\ufffe\uffff]/g, (character) => ESCAPES[character] ?? ' ');

function writeElement(node: XmpNode, declarations = ''): string {
  const attributes = node.children
    .filter(({ attribute }) => attribute)
    .map((child) => ` ${nameOf(child)}="${escaped(child.text)}"`);
  const elements = node.children.filter(({ attribute }) => !attribute).map((child) => writeElement(child));
  const content = elements.length > 0 ? elements.join('') : escaped(node.text);
  const start = `<${nameOf(node)}${declarations}${attributes.join('')}`;
  return content === '' ? `${start}/>` : `${start}>${content}</${nameOf(node)}>`;
}

function gatherNamespaces({ prefix, namespace, children }: XmpNode, into: Map<string, string>): void {
  if (prefix !== 'xml' && prefix !== 'rdf') into.set(prefix, namespace);
  for (const child of children) gatherNamespaces(child, into);
}

/** The XML without a packet's wrapper, which is how JPEG's Extended XMP is stored. */
export function writeBareXmp(packet: XmpNode): string {
  const namespaces = new Map<string, string>();
  gatherNamespaces(packet, namespaces);
  const declarations = [...namespaces].map(([prefix, uri]) => ` xmlns:${prefix}="${escaped(uri)}"`);
  return [
    `<x:xmpmeta xmlns:x="${NAMESPACES.x}">`,
    `<rdf:RDF xmlns:rdf="${NAMESPACES.rdf}">`,
    writeElement(packet, ` rdf:about=""${declarations.join('')}`),
    '</rdf:RDF>',
    '</x:xmpmeta>',
  ].join('\n');
}

/** A packet in UTF-8, which every container accepts. The id is a constant of the XMP standard. */
export const writeXmp = (packet: XmpNode): Buffer =>
  Buffer.from(
    `<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>\n${writeBareXmp(packet)}\n<?xpacket end="w"?>`,
  );

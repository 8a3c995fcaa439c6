import { GAIN_MAP_PREFIXES, USUAL_PREFIXES } from '../xmp/namespaces.ts';
import { bodyOf, field, listOf, textOf, type XmpNode } from '../xmp/tree.ts';
import { binarySummary, type Tags, type TagValue } from './values.ts';

// exifr's XMP parser is not used: it leaves entities undecoded, goes by prefix, and reads "007" as 7.

const MIN_BINARY_LENGTH = 1024;

function simpleValue(text: string): TagValue {
  if (text.length >= MIN_BINARY_LENGTH && !/[^\w+/=\r\n]/.test(text)) {
    return binarySummary(Buffer.from(text, 'base64').length);
  }
  return text;
}

const isSyntax = ({ prefix }: XmpNode): boolean => prefix === 'rdf' || prefix === 'xml';

/** A text in one language is that text, and in several an object keyed by language. */
function listValue(list: XmpNode): TagValue {
  const items = list.children.filter(({ attribute }) => !attribute);
  const languages = items.map((item) => field(item, 'xml:lang')?.text);
  if (list.local !== 'Alt' || languages.includes(undefined)) return items.map(nodeValue);
  if (items.length === 1) return nodeValue(items[0]);
  return Object.fromEntries(items.map((item, i) => [languages[i], nodeValue(item)]));
}

function nodeValue(node: XmpNode): TagValue {
  const list = listOf(node);
  if (list) return listValue(list);
  const fields = bodyOf(node).children.filter((child) => !isSyntax(child));
  if (fields.length === 0 || field(node, 'rdf:value')) return simpleValue(textOf(node));
  return Object.fromEntries(fields.map((child) => [child.local, nodeValue(child)]));
}

/**
 * The standard schemas' properties stand under their own names. Those of other schemas, whose names could be
 * anything, are gathered under their prefix.
 */
export function describeXmp({ children }: XmpNode): Tags {
  const standard = new Map<string, TagValue>();
  const others = new Map<string, [string, TagValue][]>();
  for (const node of children.filter(({ prefix }) => prefix !== 'GPano')) {
    if (
      USUAL_PREFIXES.has(node.namespace) &&
      !GAIN_MAP_PREFIXES.includes(node.prefix) &&
      !standard.has(node.local)
    ) {
      standard.set(node.local, nodeValue(node));
    } else {
      const group = others.get(node.prefix) ?? [];
      group.push([node.local, nodeValue(node)]);
      others.set(node.prefix, group);
    }
  }
  const groups = [...others].map(([prefix, entries]) => [prefix, Object.fromEntries(entries)]);
  return Object.fromEntries([...standard, ...groups]);
}

/** XMP has only text, but GPano's schema says which of its values are numbers and booleans. */
function panoramaValue(node: XmpNode): TagValue {
  const text = textOf(node).trim();
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  const numeric = /(Pixels|Degrees|Count|Dolly)$|^LargestValid/.test(node.local) && text !== '';
  return numeric && Number.isFinite(Number(text)) ? Number(text) : nodeValue(node);
}

export const describePanorama = ({ children }: XmpNode): Tags =>
  Object.fromEntries(
    children.filter(({ prefix }) => prefix === 'GPano').map((node) => [node.local, panoramaValue(node)]),
  );

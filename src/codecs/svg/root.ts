import { damaged } from '../../base/errors.ts';
import { MAX_SVG_BYTES, tooLarge } from './source.ts';

// Only the prolog and the root's start tag are read here. Parsing the drawing is librsvg's job.

/** The rest of a tag or declaration: it ends at the first `>` that is not in quotes. */
const upTo = (ends: string): string => `[^"'${ends}]*(?:(?:"[^"]*"|'[^']*')[^"'${ends}]*)*[${ends}]`;

const PROLOG_ITEM = new RegExp(
  [
    '\\s+',
    '<\\?[^]*?\\?>',
    '<!--[^]*?-->',
    `<!DOCTYPE\\s+(?!\\s|html\\b)${upTo('[>')}`,
    `<!(?:ENTITY|ATTLIST|ELEMENT|NOTATION)${upTo('>')}`,
    '%[^;\\s]+;',
    '\\]\\s*>',
  ].join('|'),
  'iy',
);
const ROOT_NAME = /<((?:[^\s<>:/]+:)?svg)(?=[\s/>])/y;
const TAG_REST = new RegExp(upTo('>'), 'y');
const ATTRIBUTE = /\s*([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/gy;
const ENTITY_DECLARATION = /^<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')/;
const ENTITY_REFERENCE = /&([^\s&;#]+);/g;
const MAX_ENTITY_DEPTH = 16;

type Entities = ReadonlyMap<string, string>;

/** A document, split around its root's start tag. */
export interface SvgDocument {
  readonly prolog: string;
  /** With its namespace prefix, if it has one. */
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  /** From the `>` or `/>` of the start tag onwards. */
  readonly rest: string;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function readProlog(text: string): { length: number; entities: Entities } {
  const entities = new Map<string, string>();
  let length = 0;
  for (let item = matchAt(PROLOG_ITEM, text, 0); item; item = matchAt(PROLOG_ITEM, text, length)) {
    const [, name, double, single] = ENTITY_DECLARATION.exec(item[0]) ?? [];
    if (name && !entities.has(name)) entities.set(name, double ?? single);
    length += item[0].length;
  }
  return { length, entities };
}

export const hasSvgRoot = (text: string): boolean =>
  matchAt(ROOT_NAME, text, readProlog(text).length) !== null;

/** Works out, without expanding anything, how long `text` is with its entities expanded. */
function expandedLength(
  text: string,
  entities: Entities,
  known = new Map<string, number>(),
  depth = 0,
): number {
  if (depth > MAX_ENTITY_DEPTH) throw damaged('SVG', 'its entities are nested too deeply, or in a circle');
  let length = text.length;
  for (const [, name] of text.matchAll(ENTITY_REFERENCE)) {
    const size = known.get(name) ?? expandedLength(entities.get(name) ?? '', entities, known, depth + 1);
    known.set(name, size);
    length += size;
  }
  return length;
}

const expand = (text: string, entities: Entities): string =>
  text.replace(ENTITY_REFERENCE, (reference, name) => {
    const value = entities.get(name);
    return value === undefined ? reference : expand(value, entities);
  });

/** The root element alone, for a parser that knows no entities. `splitDocument` has bounded its length. */
export const expandedRoot = ({ prolog, name, attributes, rest }: SvgDocument): string =>
  startTag(name, attributes) + expand(rest, readProlog(prolog).entities);

export function splitDocument(text: string): SvgDocument {
  const { length, entities } = readProlog(text);
  if (entities.size > 0 && expandedLength(text, entities) > MAX_SVG_BYTES) {
    throw tooLarge(' once its entities are expanded');
  }
  const start = matchAt(ROOT_NAME, text, length);
  const tag = start && matchAt(TAG_REST, text, length + start[0].length);
  if (!start || !tag) throw damaged('SVG', 'it is cut short');
  const attributes = new Map<string, string>();
  let end = tag.index;
  for (const [whole, name, double, single] of tag[0].matchAll(ATTRIBUTE)) {
    attributes.set(name, expand(double ?? single, entities));
    end += whole.length;
  }
  return { prolog: text.slice(0, length), name: start[1], attributes, rest: text.slice(end) };
}

export const startTag = (name: string, attributes: Iterable<readonly [string, string]>): string =>
  `<${name}${Array.from(attributes, ([key, value]) => ` ${key}="${value.replaceAll('"', '&quot;')}"`).join('')}`;

export const namespacesOf = ({ attributes }: SvgDocument): [string, string][] =>
  [...attributes].filter(([key]) => /^xmlns(:|$)/.test(key));

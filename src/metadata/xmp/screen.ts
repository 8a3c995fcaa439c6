import { damaged } from '../../base/errors.ts';

// A packet is measured before it is parsed. The XML parser takes a kilobyte or more for each node, much memory for each
// reference, and more than linear time in attributes and in nesting. Real packets stay far below these limits.

const MAX_NODES = 40_000;
const MAX_ATTRIBUTES = 2000;
const MAX_DEPTH = 32;
const MAX_SPECIAL_CHARACTERS = 400_000;

const refusal = () => damaged('XMP', 'it is cut short, declares a document type, or is too complex');

/** A start or end tag, or the opening of a comment, CDATA section, instruction or declaration. */
const MARKUP = /<(?:!--|!\[CDATA\[|[?!/])?/g;
const CLOSERS: Record<string, string | undefined> = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>' };

/** Where the tag that is open at `from` ends, and how many attributes it has. */
function scanTag(text: string, from: number): { end: number; attributes: number } {
  let attributes = 0;
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    if (character === '>') return { end: at + 1, attributes };
    // The parser takes a bare word for an attribute, so words are counted rather than equals signs.
    if (character > ' ' && character !== '/' && (text[at - 1] <= ' ' || /["']/.test(text[at - 1])))
      attributes++;
    if (character === '"' || character === "'") at = text.indexOf(character, at + 1);
    if (at < 0) break;
  }
  throw refusal();
}

function rootElement(text: string): string {
  const markup = new RegExp(MARKUP);
  let [start, depth, nodes] = [-1, 0, 0];
  for (let match = markup.exec(text); match && match[0] !== '<!'; match = markup.exec(text)) {
    if (match[0] !== '</' && ++nodes > MAX_NODES) break;
    const closer = CLOSERS[match[0]];
    if (closer) {
      const end = text.indexOf(closer, markup.lastIndex);
      if (end < 0) break;
      markup.lastIndex = end;
      continue;
    }
    const { end, attributes } = scanTag(text, markup.lastIndex);
    if (start < 0) start = match.index;
    if (match[0] === '</') depth--;
    else if (text[end - 2] !== '/') depth++;
    nodes += attributes;
    if (attributes > MAX_ATTRIBUTES || depth > MAX_DEPTH) break;
    if (depth <= 0) return text.slice(start, end);
    markup.lastIndex = end;
  }
  throw refusal();
}

/** The root element alone, without the padding or rubbish around it. Throws if it is not safe to parse. */
export function screenedXml(text: string): string {
  const root = rootElement(text);
  const special = /[&<>"\p{Cc}\ufffe\uffff]/gu;
  for (let count = 0; special.test(root); count++) if (count > MAX_SPECIAL_CHARACTERS) throw refusal();
  return root;
}

const ANCESTORS = 'photoshop:DocumentAncestors>';
const MAX_ANCESTORS_LENGTH = 500_000;

/**
 * Photoshop lists every document that was ever pasted into a file or its ancestors, which in ordinary files can
 * come to megabytes. Such a list is cut out, so that the rest of the packet is within the limits.
 */
export function withoutAncestorBloat(text: string): string {
  const start = text.indexOf(`<${ANCESTORS}`);
  const end = text.indexOf(`</${ANCESTORS}`);
  if (start < 0 || end - start <= MAX_ANCESTORS_LENGTH) return text;
  return text.slice(0, start) + text.slice(end + `</${ANCESTORS}`.length);
}

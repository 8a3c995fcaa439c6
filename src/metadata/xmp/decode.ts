import { damaged } from '../../base/errors.ts';
import { bytesOf } from '../../base/raster.ts';
import { decodeText } from '../text.ts';

/**
 * The XML parser builds some hundreds of bytes for each node, and is slower than linear in an element's
 * attributes and in nesting. Real packets stay far below these limits.
 */
const MAX_NODES = 100_000;
const MAX_ATTRIBUTES = 2000;
const MAX_DEPTH = 64;

function decodeUtf32(bytes: Buffer, little: boolean): string {
  const units = Buffer.alloc(bytes.length);
  let length = 0;
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    if (point > 0xffff) length = units.writeUInt16LE(0xd7c0 + ((point >> 10) & 0x7ff), length);
    length = units.writeUInt16LE(point > 0xffff ? 0xdc00 + (point & 0x3ff) : point, length);
  }
  return units.toString('utf16le', 0, length);
}

/** A packet starts with a byte-order mark or an ASCII character, so its first bytes give its encoding away. */
function decodeUnicode(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe|..00)0000/.test(start)) return decodeUtf32(bytes, true);
  if (start.startsWith('0000')) return decodeUtf32(bytes, false);
  if (/^(fffe|..00)/.test(start)) return new TextDecoder('utf-16le').decode(bytes);
  if (/^(feff|00)/.test(start)) return new TextDecoder('utf-16be').decode(bytes);
  return decodeText(bytes);
}

/** A start or end tag, or the opening of a comment, CDATA section, instruction or declaration. */
const MARKUP = /<(?:!--|!\[CDATA\[|[?!/])?/g;
const CLOSERS: Record<string, string | undefined> = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>' };

/** Where the tag that is open at `from` ends, and how many attributes it has. */
function scanTag(text: string, from: number): { end: number; attributes: number } {
  let attributes = 0;
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    if (character === '>') return { end: at + 1, attributes };
    if (character === '=') attributes++;
    if (character === '"' || character === "'") at = text.indexOf(character, at + 1);
    if (at < 0) break;
  }
  throw damaged('XMP', 'a tag never ends');
}

/** The root element alone, without the packet's wrapper and whatever padding or rubbish lies around it. */
function rootElement(text: string): string {
  const markup = new RegExp(MARKUP);
  let [start, depth, nodes] = [-1, 0, 0];
  for (let match = markup.exec(text); match && match[0] !== '<!'; match = markup.exec(text)) {
    if (++nodes > 2 * MAX_NODES) break;
    const closer = CLOSERS[match[0]];
    if (closer) {
      markup.lastIndex = text.indexOf(closer, markup.lastIndex);
      if (markup.lastIndex < 0) break;
      continue;
    }
    const { end, attributes } = scanTag(text, markup.lastIndex);
    if (start < 0) start = match.index;
    if (match[0] === '</') depth--;
    else if (text[end - 2] !== '/') depth++;
    if (depth <= 0) return text.slice(start, end);
    if (attributes > MAX_ATTRIBUTES || depth > MAX_DEPTH) break;
    nodes += 2 * attributes;
    markup.lastIndex = end;
  }
  throw damaged('XMP', 'it is cut short, declares a document type, or is too complex');
}

/** A packet's XML as text that is safe to give to the parser. */
export const decodePacket = (packet: Uint8Array): string => rootElement(decodeUnicode(bytesOf(packet)));

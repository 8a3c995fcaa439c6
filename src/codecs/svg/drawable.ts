import type { Size } from '../../base/raster.ts';
import { faceWith, isInked, missingGlyphsWarning } from '../shared/system-fonts.ts';
import { withReadableImages } from './images.ts';
import { expandedRoot, type SvgDocument, splitDocument, startTag } from './root.ts';
import { documentText } from './source.ts';
import { declaredSize, stretchedRoot } from './viewport.ts';

/**
 * Signs of what librsvg would get wrong or leave out. Rewriting takes several times as long as drawing, so a file with
 * none of them goes to librsvg as it is.
 */
const NEEDS_REWRITING = new RegExp(
  [
    /\b(var|calc|light-dark|hwb|(ok)?l(ab|ch)|color|color-mix)\(|\b(rgb|hsl)a?\(\s*from|\b(rgb|hsl)a?\([^,)]*\)/,
    /@(media|supports|layer|font-face|import|container|scope)\b|<style\b[^>]*\bmedia\s*=|:(is|where|has)\(|\{[^{}<]*\{/,
    /transform-(origin|box)|text-(transform|shadow)|mask-image|offset-path|perspective|backdrop-filter|clip-path\s*(:|=\s*["'])\s*(?!url|none|\s)/,
    /[;{"'\s](background(-color|-image)?|animation(-name)?|transform|translate|rotate|scale|[cr]?[xy]|[rd])\s*:/,
    /[<:](foreignObject|textPath|script|animate\w*|set|font|flowRoot|meshgradient|hatch)[\s/>]|\btextLength\s*=|\srotate\s*=/,
    /alignment-baseline|<tspan\b[^<>]*> [^\s]|\S <\/tspan>/,
    /\sd?[xy]\s*=\s*["']\s*[^\s,"']+[\s,]+[^\s,"']/,
    /<(\w+:)?(image|use|feImage)\b[^>]*href\s*=\s*["']\s*(?!#|data:|\s)|url\((?!\s*(["']|&quot;)?(#|data:))/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'i',
);

/** Rewriting holds about this many bytes for each element. */
const BYTES_PER_ELEMENT = 4096;
const MOST_ELEMENTS = 100_000;
const MOST_NESTED_FILES = 4;

/** Latin letters are in any font, and looking for the machine's fonts takes time. */
const BEYOND_LATIN = /[^\0-\u024f]/gu;

/** The characters of `text` elements that none of the machine's fonts has. */
function missingFrom(xml: string): number[] {
  const texts = Array.from(
    xml.matchAll(/<(?:\w+:)?(?:text|tspan)\b[^<>]*>([^<]+)|<\/(?:\w+:)?tspan>([^<]+)/g),
    ([, inside, after]) => inside ?? after,
  );
  const plain = texts
    .join('')
    .replace(/&#(x?[\da-f]{1,6});/gi, (_, digits) =>
      String.fromCodePoint(Math.min(0x10ffff, Number(`0${digits}`) || 0)),
    );
  return [...new Set(plain.match(BEYOND_LATIN))]
    .filter(isInked)
    .map((character) => character.codePointAt(0) ?? 0)
    .filter((code) => !faceWith(code, { weight: 400, italic: false }));
}

/** A document that librsvg draws as a browser would, and the elements to draw behind it. */
export interface Drawable {
  readonly document: SvgDocument;
  readonly backdrop?: string;
}

/** Prepares a drawing, and the drawings that it embeds, and keeps account of what cannot be drawn. */
export class Preparation {
  readonly #omitted = new Set<string>();
  readonly #missing = new Set<number>();

  get warnings(): string[] {
    const names = [...this.#omitted];
    const list = names.slice(0, 8).join(', ') + (names.length > 8 ? ' and more' : '');
    return [...(list ? [`The SVG is drawn without ${list}.`] : []), ...missingGlyphsWarning(this.#missing)];
  }

  async prepare(source: SvgDocument, size: Size, maxMemory: number, depth = 0): Promise<Drawable> {
    const omit = (what: string) => void this.#omitted.add(what);
    const { document, backdrop } = await this.#rewritten(source, size, maxMemory, omit);
    if (/<\?xml-stylesheet/.test(source.prolog)) omit('other files that it links to');
    const prepareNested = async (file: Buffer) => {
      const inner = splitDocument(documentText(file));
      const innerSize = declaredSize(inner);
      if (!innerSize || depth >= MOST_NESTED_FILES) return undefined;
      const ready = await this.prepare(inner, innerSize, maxMemory, depth + 1);
      if (ready.backdrop) return stretchedRoot(ready.document, innerSize, innerSize, ready.backdrop);
      const { prolog, name, attributes, rest } = ready.document;
      return prolog + startTag(name, attributes) + rest;
    };
    const rest = await withReadableImages(document.rest, maxMemory, { omit, prepareNested });
    return { document: { ...document, rest }, backdrop };
  }

  async #rewritten(
    document: SvgDocument,
    size: Size,
    maxMemory: number,
    omit: (what: string) => void,
  ): Promise<Drawable> {
    const xml = expandedRoot(document);
    const isNeeded =
      NEEDS_REWRITING.test(xml) || /\p{Emoji_Presentation}|\ufe0f|&#(x1f\w{3}|12\d{4});/iu.test(xml);
    const fits =
      isNeeded &&
      (xml.match(/<[^/]/g)?.length ?? 0) <= Math.min(MOST_ELEMENTS, maxMemory / BYTES_PER_ELEMENT);
    const result = fits
      ? await (await import('./rewrite.ts')).rewrite(xml, size, omit, this.#missing)
      : undefined;
    if (isNeeded && !result)
      omit(`its newer CSS and text features, since it is too ${fits ? 'irregular' : 'large'}`);
    for (const code of missingFrom(result?.xml ?? xml)) this.#missing.add(code);
    return result ? { document: splitDocument(result.xml), backdrop: result.backdrop } : { document };
  }
}

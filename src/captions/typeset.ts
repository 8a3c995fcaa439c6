import { quote } from '../base/errors.ts';
import { missingGlyphsWarning } from '../codecs/shared/system-fonts.ts';
import type { Caption } from '../operations/operation.ts';
import { blockOf } from './draw.ts';
import { FontChooser } from './fonts.ts';
import type { Word } from './words.ts';
import { wordsOf } from './words.ts';

const LINE_END = /\r\n|[\n\v\f\r\u0085\u2028\u2029]/;

/** Every font's first glyph stands for a character that it lacks. */
const MISSING_GLYPH = 0;

const missingIn = (paragraph: string, words: readonly Word[]): number[] =>
  words
    .flatMap(({ runs }) => runs.flatMap(({ glyphs }) => glyphs))
    .filter(({ id }) => id === MISSING_GLYPH)
    .map(({ cluster }) => paragraph.codePointAt(cluster) as number);

/** Chooses fonts for a text and shapes it. Importing this file loads HarfBuzz. */
export function typeset(text: string, family?: string): Caption {
  const fonts = new FontChooser(family);
  const texts = text.replaceAll('\t', ' ').split(LINE_END);
  const paragraphs = texts.map((paragraph) => wordsOf(paragraph, fonts));
  const missing = new Set(paragraphs.flatMap((words, i) => missingIn(texts[i], words)));
  const lacking = `There is no font ${quote(family ?? '')}, so the text is in Noto Sans: install it, or name another.`;
  return {
    warnings: [...(fonts.lacksFamily ? [lacking] : []), ...missingGlyphsWarning(missing)],
    hasOwnColours: [...fonts.used].some(({ coloured }) => coloured),
    dependsOnHost: fonts.dependsOnHost,
    fit: (room, style) => blockOf(paragraphs, room, style),
  };
}

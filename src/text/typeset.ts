import { quote } from '../base/errors.ts';
import type { Caption } from '../operations/operation.ts';
import { blockOf } from './draw.ts';
import { builtInFonts, fontNamed } from './fonts.ts';
import type { Word } from './words.ts';
import { FontChooser, wordsOf } from './words.ts';

const LINE_END = /\r\n|[\n\v\f\r\u0085\u2028\u2029]/;
const MOST_NAMED = 8;

/** Every font's first glyph stands for a character that it lacks. */
const MISSING_GLYPH = 0;

const missingIn = (paragraph: string, words: readonly Word[]): number[] =>
  words
    .flatMap(({ runs }) => runs.flatMap(({ glyphs }) => glyphs))
    .filter(({ id }) => id === MISSING_GLYPH)
    .map(({ cluster }) => paragraph.codePointAt(cluster) as number);

function missingWarning(codePoints: readonly number[]): string {
  const names = codePoints.map((code) => `U+${code.toString(16).toUpperCase().padStart(4, '0')}`);
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return `No font has the text's ${names.slice(0, MOST_NAMED).join(', ')}${more}, so a box stands for each: install a font that does.`;
}

/** Chooses fonts for a text and shapes it. Importing this file loads HarfBuzz. */
export function typeset(text: string, family?: string): Caption {
  const named = family === undefined ? undefined : fontNamed(family);
  const fonts = new FontChooser(named ?? builtInFonts()[0]);
  const texts = text.replaceAll('\t', ' ').split(LINE_END);
  const paragraphs = texts.map((paragraph) => wordsOf(paragraph, fonts));
  const missing = [...new Set(paragraphs.flatMap((words, i) => missingIn(texts[i], words)))];
  const warnings: string[] = [];
  if (family && !named)
    warnings.push(
      `There is no font ${quote(family)}, so the text is in Noto Sans: install it, or name another.`,
    );
  if (missing.length > 0) warnings.push(missingWarning(missing));
  const used = [...fonts.used];
  return {
    warnings,
    hasOwnColours: used.some(({ hasPictures }) => hasPictures),
    dependsOnHost: warnings.length > 0 || used.some((font) => !builtInFonts().includes(font)),
    fit: (room, style) => blockOf(paragraphs, room, style),
  };
}

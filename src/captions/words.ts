import type { Bidi } from 'bidi-js';
import { lazy } from '../base/lazy.ts';
import type { FontChooser } from './fonts.ts';
import type { Run, Span } from './shape.ts';
import { shape } from './shape.ts';

/** What lies between two places where a line may break. Runs are in the order of reading. */
export interface Word {
  readonly runs: readonly Run[];
  /** The spaces after it, which are left out at the end of a line. */
  readonly spaces: readonly Run[];
  /** Its letters as words of their own, for where it is longer than a line. */
  letters(): readonly Word[];
}

/** What a reader takes for one character. */
interface Letter extends Span {
  readonly text: string;
  /** Absent for digits, punctuation and whatever else all scripts share. */
  readonly script?: string;
}

const bidi = lazy<() => Bidi>('bidi-js')()();
const graphemes = new Intl.Segmenter('en', { granularity: 'grapheme' });
const dictionary = new Intl.Segmenter('en', { granularity: 'word' });

/** HarfBuzz shapes a run by the rules of its first script, so scripts that may share a font must be kept apart. */
const SCRIPTS = (
  'Latin Greek Cyrillic Arabic Hebrew Devanagari Bengali Gurmukhi Gujarati Oriya Tamil Telugu Kannada Malayalam ' +
  'Sinhala Thai Lao Tibetan Myanmar Khmer Hangul Syriac Thaana Nko'
)
  .split(' ')
  .map((name) => ({ name, pattern: new RegExp(`\\p{Script=${name}}`, 'u') }));

/** Spaces that a line may break at, which leaves out the no-break ones. */
const SPACE = /^[ \u1680\u2000-\u2006\u2008-\u200b\u205f\u3000]$/;
const DASH = /^[-\u2010\u2012-\u2014]$/;
const IDEOGRAPH = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\u3001\u3002\uff01\uff0c\uff1f]/u;
const WITHOUT_SPACES = /[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
const OPENING = /[\p{Ps}\p{Pi}]/u;
/** A line starts with a letter or an opening mark, and not with one that only lengthens the letter before it. */
const STARTS_LINE = /^(?![\p{Lm}ぁぃぅぇぉっゃゅょァィゥェォッャュョ])[\p{L}\p{N}\p{Ps}\p{Pi}]/u;

const STAND_INS: Readonly<Record<string, string>> = {
  L: 'a',
  R: '\u05d0',
  AL: '\u0627',
  EN: '0',
  NSM: '\u0300',
};

function mayBreakBetween(before: Letter, after: Letter, wordStarts: ReadonlySet<number>): boolean {
  if (SPACE.test(after.text)) return false;
  if (SPACE.test(before.text)) return true;
  if (!STARTS_LINE.test(after.text) || OPENING.test(before.text)) return false;
  if (DASH.test(before.text)) return !/\d/.test(after.text);
  const pair = before.text + after.text;
  return IDEOGRAPH.test(pair) || (WITHOUT_SPACES.test(pair) && wordStarts.has(after.start));
}

/** Joins neighbours that can be shaped together. */
function spansOf(letters: readonly Letter[]): Span[] {
  const spans: Letter[] = [];
  for (const letter of letters) {
    const last = spans.at(-1);
    const script = last?.script ?? letter.script;
    if (last?.font === letter.font && last.level === letter.level && script === (letter.script ?? script))
      spans[spans.length - 1] = { ...last, end: letter.end, script };
    else spans.push(letter);
  }
  return spans;
}

function wordOf(paragraph: string, letters: readonly Letter[]): Word {
  const length = letters.findLastIndex(({ text }) => !SPACE.test(text)) + 1;
  const shaped = (some: readonly Letter[]) => spansOf(some).map((span) => shape(paragraph, span));
  let apart: Word[] | undefined;
  return {
    runs: shaped(letters.slice(0, length)),
    spaces: shaped(letters.slice(length)),
    letters() {
      apart ??= letters
        .slice(0, length)
        .map((_, i) => wordOf(paragraph, letters.slice(i, i === length - 1 ? undefined : i + 1)));
      return apart;
    },
  };
}

/** Shapes a paragraph word by word. Its first letter with a direction gives the paragraph's own. */
export function wordsOf(paragraph: string, fonts: FontChooser): Word[] {
  // The library reads UTF-16 units, so each character beyond those is replaced by two of a like direction.
  const units = paragraph.replace(/[^\0-\uffff]/gu, (character) =>
    (STAND_INS[bidi.getBidiCharTypeName(character)] ?? '!').repeat(2),
  );
  const { levels } = bidi.getEmbeddingLevels(units);
  const wordStarts = new Set(
    WITHOUT_SPACES.test(paragraph) ? Array.from(dictionary.segment(paragraph), ({ index }) => index) : [],
  );
  const groups: Letter[][] = [];
  let previous: Letter | undefined;
  for (const { segment: text, index: start } of graphemes.segment(paragraph)) {
    const script = SCRIPTS.find(({ pattern }) => pattern.test(text))?.name;
    const letter = {
      text,
      start,
      end: start + text.length,
      font: fonts.fontFor(text),
      level: levels[start],
      script,
    };
    if (!previous || mayBreakBetween(previous, letter, wordStarts)) groups.push([]);
    groups[groups.length - 1].push(letter);
    previous = letter;
  }
  return groups.map((letters) => wordOf(paragraph, letters));
}

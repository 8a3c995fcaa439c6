import { fontSizeOf, lengthOf } from '../css/values.ts';
import { type Fonts, styleOf } from '../text/fonts.ts';
import { decorationOf } from '../text/outlines.ts';
import { isRightToLeft, metricsOf, shape, widthOf, withCase } from '../text/shaping.ts';
import { createItem, type Item, inherited, own } from '../tree.ts';
import { type Box, backgroundOf, colourOf, displayOf, placedAt } from './box.ts';

/** What flows in a line: text, or else an element that is laid out by itself, or a `br`. */
export interface Inline {
  readonly owner: Item;
  readonly text?: string;
}

/** A piece that is never broken. */
interface Word extends Inline {
  readonly width: number;
  readonly box?: Box;
  readonly mayEndLine: boolean;
}

const spacingOf = (item: Item): string => inherited(item, 'white-space') ?? 'normal';

const wraps = (item: Item): boolean => !/^(nowrap|pre)$/.test(spacingOf(item));

const isBreak = ({ owner, text }: Inline): boolean => text === '\n' || owner.name === 'br';

/** Lines may break after spaces and hyphens, and between the characters of scripts that have no spaces. */
const PIECES =
  /\n| +|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}][、。，）」！？ー]*|[^\n \p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}-]+-?|-/gu;
const ENDS_WORD = /[ \-、。，）」！？ー\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]$/u;

function spaced(text: string, owner: Item, followsSpace: boolean): string {
  const spacing = spacingOf(owner);
  if (/^(pre|pre-wrap|break-spaces)$/.test(spacing)) return text.replaceAll('\t', '    ');
  const collapsed = text.replace(spacing === 'pre-line' ? /[ \t\r]+/g : /[ \t\r\n]+/g, ' ');
  return followsSpace ? collapsed.replace(/^ /, '') : collapsed;
}

const isSpace = (word?: Inline): boolean => !!word?.text?.startsWith(' ');

/** Breaks the inline content of one block into lines, and draws them. */
export class Lines {
  readonly #block: Item;
  readonly #fonts: Fonts;
  readonly #lines: Word[][] = [];

  /** `boxOf` lays out an element that flows as a whole. */
  constructor(
    block: Item,
    content: readonly Inline[],
    width: number,
    fonts: Fonts,
    boxOf: (item: Item) => Box,
  ) {
    this.#block = block;
    this.#fonts = fonts;
    let line: Word[] = [];
    const endLine = () => {
      while (isSpace(line.at(-1))) line.pop();
      this.#lines.push(line);
      line = [];
    };
    let [used, breakAt] = [0, 0];
    for (const word of this.#wordsOf(content, width, boxOf)) {
      // Labels are sized to fit their text exactly, so a rounding error must not break a line.
      if (!isSpace(word) && breakAt > 0 && used + word.width > width + 0.01) {
        const carried = line.splice(breakAt);
        endLine();
        [line, used, breakAt] = [carried, this.#widthOf(carried), 0];
      }
      if (isBreak(word)) {
        endLine();
        [used, breakAt] = [0, 0];
        continue;
      }
      line.push(word);
      used += word.width;
      if (word.mayEndLine) breakAt = line.length;
    }
    if (line.length > 0) endLine();
  }

  get widest(): number {
    return this.#lines.reduce((most, line) => Math.max(most, this.#widthOf(line)), 0);
  }

  /** The lines in a box of this width. One that is too long starts at the left, whatever the alignment. */
  draw(width: number): Box {
    const alignment = inherited(this.#block, 'text-align') ?? 'start';
    const isRight =
      /right/.test(alignment) ||
      (/start|end/.test(alignment) && (alignment === 'end') !== isRightToLeft(this.#block));
    const share = /center/.test(alignment) ? 0.5 : Number(isRight);
    const marks: Item[] = [];
    let [height, baseline]: [number, number?] = [0];
    for (const line of this.#lines) {
      const runs = this.#runsOf(line);
      const extents = [{ owner: this.#block }, ...runs].map((run) => this.#extentOf(run));
      baseline = height + Math.max(...extents.map(([above]) => above));
      height = baseline + Math.max(...extents.map(([, below]) => below));
      let x = share * Math.max(0, width - this.#widthOf(line));
      for (const run of isRightToLeft(this.#block) ? runs.reverse() : runs) {
        marks.push(...this.#marksOf(run, x, baseline - this.#riseOf(run.owner)));
        x += run.width;
      }
    }
    return { width, height, baseline, marks };
  }

  #widthOf(words: readonly Word[]): number {
    return words.reduce((sum, { width }) => sum + width, 0);
  }

  #measured(text: string, owner: Item, mayEndLine: boolean): Word {
    const characters = Array.from(text, (one) => ({ text: one, owner }));
    return { text, owner, mayEndLine, width: text === '\n' ? 0 : widthOf(shape(characters, this.#fonts)) };
  }

  *#wordsOf(content: readonly Inline[], width: number, boxOf: (item: Item) => Box): Generator<Word> {
    let followsSpace = true;
    for (const { owner, text } of content) {
      if (text === undefined) {
        const box = owner.name === 'br' ? undefined : boxOf(owner);
        followsSpace = !box;
        yield { owner, box, width: box?.width ?? 0, mayEndLine: wraps(this.#block) };
        continue;
      }
      const breaking = ['overflow-wrap', 'word-wrap', 'word-break']
        .map((property) => inherited(owner, property))
        .join();
      const splitsWords = width > 0 && wraps(owner) && /break-word|break-all|anywhere/.test(breaking);
      for (const [piece] of withCase(spaced(text, owner, followsSpace), owner).matchAll(PIECES)) {
        const word = this.#measured(piece, owner, wraps(owner) && ENDS_WORD.test(piece));
        followsSpace = /^[ \n]/.test(piece);
        if (splitsWords && word.width > width)
          for (const [letter] of piece.matchAll(/\P{M}\p{M}*/gu)) yield this.#measured(letter, owner, true);
        else yield word;
      }
    }
  }

  /** Joins the words that one `text` element can draw. */
  #runsOf(line: readonly Word[]): Word[] {
    const runs: Word[] = [];
    for (const word of line) {
      const last = runs.at(-1);
      if (last?.owner !== word.owner || word.box) runs.push(word);
      else
        runs[runs.length - 1] = { ...last, text: `${last.text}${word.text}`, width: last.width + word.width };
    }
    return runs;
  }

  /** The inline elements around a text, the outermost first. */
  #spansAround(item: Item | undefined): Item[] {
    return item && item !== this.#block && displayOf(item) === 'inline'
      ? [...this.#spansAround(item.parent), item]
      : [];
  }

  #riseOf(owner: Item): number {
    return this.#spansAround(owner).reduce((sum, span) => {
      const [alignment, size] = [own(span, 'vertical-align'), fontSizeOf(span.parent)];
      return sum + (alignment === 'super' ? size / 3 + 1 : alignment === 'sub' ? -size / 5 - 1 : 0);
    }, 0);
  }

  /** How far a run reaches above and below the baseline. As in Chromium, a font's measures are whole pixels. */
  #extentOf({ owner, box }: Pick<Word, 'owner' | 'box'>): [above: number, below: number] {
    if (box) return [box.baseline ?? box.height, box.height - (box.baseline ?? box.height)];
    const { size, ...metrics } = metricsOf(owner, this.#fonts);
    const [ascent, descent, gap] = [metrics.ascent, metrics.descent, metrics.lineGap].map(Math.round);
    const stated = inherited(owner, 'line-height');
    const height =
      Number(stated) >= 0 ? Number(stated) * size : (lengthOf(stated, owner, size) ?? ascent + descent + gap);
    const above = Math.floor(ascent + (height - ascent - descent) / 2) + this.#riseOf(owner);
    return [above, height - above];
  }

  #marksOf({ owner, text = '', width, box }: Word, x: number, y: number): Item[] {
    if (box) return placedAt(box, x, y - (box.baseline ?? box.height));
    const backgrounds = this.#spansAround(owner).flatMap((span) => {
      const { ascent, descent } = metricsOf(span, this.#fonts);
      return backgroundOf(span, { x, y: y - ascent, width, height: ascent + descent });
    });
    const { weight, italic } = styleOf(owner);
    // librsvg is told the font that the text was measured in, since its own choice from a list may differ.
    const installed = this.#fonts.listFor(owner).at(0)?.installed;
    const attributes = {
      x,
      y,
      fill: colourOf(owner),
      visibility: inherited(owner, 'visibility'),
      'font-family': installed ? JSON.stringify(installed.families[0]) : inherited(owner, 'font-family'),
      'font-size': fontSizeOf(owner),
      'font-weight': weight,
      'font-style': italic ? 'italic' : 'normal',
      'letter-spacing': lengthOf(inherited(owner, 'letter-spacing'), owner) ?? 0,
      'text-decoration': decorationOf(owner).match(/underline|line-through|overline/g)?.[0],
    };
    return [...backgrounds, createItem('text', attributes, [text])];
  }
}

import * as harfbuzz from 'harfbuzzjs';
import { fontSizeOf, lengthOf, split } from '../css/values.ts';
import { type Item, inherited } from '../tree.ts';
import { type Font, type Fonts, styleOf, UNITS } from './fonts.ts';

/** One code point of a text, and the element that it is in. */
export interface Character {
  readonly text: string;
  readonly owner: Item;
}

/** Glyphs that move as one, such as a letter with its accents. Lengths are in pixels. */
export interface Cluster<C extends Character = Character> {
  readonly characters: readonly C[];
  /** Absent where no font has the characters. */
  readonly font?: Font;
  readonly glyphs: readonly { readonly id: number; readonly x: number; readonly y: number }[];
  readonly advance: number;
}

export function withCase(text: string, item: Item): string {
  const wanted = inherited(item, 'text-transform');
  if (wanted === 'capitalize') return text.replace(/(?<=^|\s)\p{Ll}/gu, (letter) => letter.toUpperCase());
  return wanted === 'uppercase' ? text.toUpperCase() : wanted === 'lowercase' ? text.toLowerCase() : text;
}

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const FOLLOWS_BASE = /[\p{M}\p{Default_Ignorable_Code_Point}\p{Emoji_Modifier}]/u;

/**
 * The levels of Unicode's bidirectional algorithm for plain text: odd ones run from right to left. Letters and digits
 * have their own directions, and the rest take that of both their neighbours, or else the text's.
 */
function levelsOf(texts: readonly string[], base: 0 | 1): number[] {
  let letter: number = base;
  const strong = texts.map((text) => {
    if (/\p{N}/u.test(text)) return letter === 1 ? { level: 2, side: 1 } : { level: 2 * base, side: 0 };
    if (!/\p{L}/u.test(text)) return undefined;
    letter = Number(RIGHT_TO_LEFT.test(text));
    return { level: letter || 2 * base, side: letter };
  });
  const levels = strong.map((found) => found?.level ?? base);
  for (let [start, end] = [0, 0]; start < texts.length; start = ++end) {
    while (end < texts.length && !strong[end]) end++;
    const [before, after] = [strong[start - 1], strong[end]];
    const joinsDigits =
      end === start + 1 && before?.level === 2 && after?.level === 2 && /[.,:/]/.test(texts[start]);
    if (joinsDigits) levels[start] = 2;
    else if ((before?.side ?? base) === (after?.side ?? base))
      levels.fill((before?.side ?? base) || 2 * base, start, end);
  }
  return texts.map((text, i) => (levels[i] = i > 0 && /\p{M}/u.test(text) ? levels[i - 1] : levels[i]));
}

interface Run<C> {
  readonly characters: C[];
  readonly font?: Font;
  readonly level: number;
}

function runsOf<C extends Character>(characters: readonly C[], fonts: Fonts, base: 0 | 1): Run<C>[] {
  const levels = levelsOf(
    characters.map(({ text }) => text),
    base,
  );
  const runs: Run<C>[] = [];
  let list: Font[] = [];
  for (const [i, character] of characters.entries()) {
    const { text, owner } = character;
    const last = characters[i - 1]?.owner === owner ? runs.at(-1) : undefined;
    if (!last) list = fonts.listFor(owner);
    const code = text.codePointAt(0) ?? 0;
    const selector = characters[i + 1]?.text === '\ufe0f' ? '\ufe0f' : '';
    const font =
      last && FOLLOWS_BASE.test(text)
        ? last.font
        : (list.find((one) => one.has(code)) ?? fonts.fallbackFor(text + selector, styleOf(owner)));
    if (last && last.font === font && last.level === levels[i]) last.characters.push(character);
    else runs.push({ characters: [character], font, level: levels[i] });
  }
  return runs;
}

/** From the highest level down, each stretch of runs at that level or above is reversed. */
function inVisualOrder<C>(runs: Run<C>[]): Run<C>[] {
  for (const level of [2, 1]) {
    for (let [start, end] = [0, 0]; start < runs.length; start = ++end) {
      while (end < runs.length && runs[end].level >= level) end++;
      runs.splice(start, end - start, ...runs.slice(start, end).reverse());
    }
  }
  return runs;
}

function featuresOf(owner: Item, spaced: boolean): harfbuzz.Feature[] {
  const settings = [
    ...(spaced || inherited(owner, 'font-variant-ligatures') === 'none' ? ['-liga', '-clig'] : []),
    ...(inherited(owner, 'font-kerning') === 'none' ? ['-kern'] : []),
    ...(inherited(owner, 'font-variant') === 'small-caps' ? ['smcp'] : []),
    ...split(inherited(owner, 'font-feature-settings') ?? '', /,/).filter((setting) =>
      /^["'][ -~]+$/.test(setting),
    ),
  ];
  return settings.flatMap((setting) => harfbuzz.Feature.fromString(setting) ?? []);
}

/** The width, in ems, that is kept for a character which no font has. */
const UNKNOWN_WIDTH = 0.6;

const buffer = new harfbuzz.Buffer();

function shapeRun<C extends Character>({ characters, font, level }: Run<C>, separate: boolean): Cluster<C>[] {
  const [{ owner }] = characters;
  const size = fontSizeOf(owner);
  const [letterGap, wordGap] = ['letter-spacing', 'word-spacing'].map(
    (name) => lengthOf(inherited(owner, name), owner, size) ?? 0,
  );
  if (!font)
    return characters.map((character) => ({
      characters: [character],
      glyphs: [],
      advance: UNKNOWN_WIDTH * size,
    }));
  buffer.reset();
  buffer.addCodePoints(characters.map(({ text }) => text.codePointAt(0) ?? 0));
  buffer.setDirection(level % 2 ? harfbuzz.Direction.RTL : harfbuzz.Direction.LTR);
  buffer.guessSegmentProperties();
  harfbuzz.shape(font.shaper, buffer, featuresOf(owner, separate || letterGap !== 0));
  const positions = buffer.getGlyphPositions();
  const byStart = new Map<number, { glyphs: Cluster['glyphs'][number][]; advance: number }>();
  for (const [i, { codepoint: id, cluster: start }] of buffer.getGlyphInfos().entries()) {
    const cluster = byStart.get(start) ?? { glyphs: [], advance: 0 };
    const { xOffset, yOffset, xAdvance } = positions[i];
    cluster.glyphs.push({ id, x: cluster.advance + (xOffset * size) / UNITS, y: (-yOffset * size) / UNITS });
    cluster.advance += (xAdvance * size) / UNITS;
    byStart.set(start, cluster);
  }
  return Array.from(byStart, ([start, { glyphs, advance }]) => {
    let end = start + 1;
    while (end < characters.length && !byStart.has(end)) end++;
    const gap = letterGap + (characters[start].text === ' ' ? wordGap : 0);
    return { characters: characters.slice(start, end), font, glyphs, advance: advance + gap };
  });
}

export const isRightToLeft = (item: Item): boolean => inherited(item, 'direction') === 'rtl';

/** The clusters of one line, from left to right. `separate` asks for no optional ligatures. */
export function shape<C extends Character>(
  characters: readonly C[],
  fonts: Fonts,
  separate = false,
): Cluster<C>[] {
  const base = characters.length > 0 && isRightToLeft(characters[0].owner) ? 1 : 0;
  return inVisualOrder(runsOf(characters, fonts, base)).flatMap((run) => shapeRun(run, separate));
}

export const widthOf = (clusters: readonly { advance: number }[]): number =>
  clusters.reduce((sum, { advance }) => sum + advance, 0);

export interface Metrics {
  readonly size: number;
  readonly ascent: number;
  readonly descent: number;
  readonly lineGap: number;
  readonly xHeight: number;
}

/** Those of an item's first font, in pixels. */
export function metricsOf(item: Item, fonts: Fonts): Metrics {
  const size = fontSizeOf(item);
  const shaper = fonts.listFor(item).at(0)?.shaper;
  if (!shaper) return { size, ascent: 0.9 * size, descent: 0.2 * size, lineGap: 0, xHeight: size / 2 };
  const { ascender, descender, lineGap } = shaper.hExtents();
  const xHeight = shaper.getMetricPositionWithFallback(harfbuzz.MetricsTag.X_HEIGHT);
  const scale = size / UNITS;
  return {
    size,
    ascent: ascender * scale,
    descent: -descender * scale,
    lineGap: lineGap * scale,
    xHeight: xHeight * scale,
  };
}

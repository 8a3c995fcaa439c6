import { fileURLToPath } from 'node:url';
import type { FontFace } from '../codecs/shared/font-file.ts';
import { facesIn } from '../codecs/shared/font-file.ts';
import { fallbackFaces, findFace, fontKey, isInked } from '../codecs/shared/system-fonts.ts';
import { isDrawable } from './shape.ts';

/** The first is the default. It also has Greek, Cyrillic and Devanagari. */
const BUILT_IN = ['NotoSans', 'NotoSansArabic', 'NotoSansHebrew'].map((name) => {
  const [face] = facesIn(fileURLToPath(new URL(`./assets/${name}.ttf`, import.meta.url)));
  if (!face) throw new Error(`The built-in font ${name} is missing from the build.`);
  return face;
});

/** The families that stand for CSS's generic ones, best first. */
const GENERIC = new Map([
  ['sans', ['Noto Sans']],
  ['sansserif', ['Noto Sans']],
  ['serif', ['Noto Serif', 'DejaVu Serif', 'Times New Roman']],
  ['monospace', ['Noto Sans Mono', 'DejaVu Sans Mono', 'Courier New']],
]);

const STYLE_WORDS = /(\s(regular|bold|italic|oblique))+$/i;
const EMOJI = /\p{Emoji_Presentation}(?!\ufe0e)|\ufe0f/u;

/** A name is only ever compared with the fonts' own, and is never a path. */
function faceNamed(name: string): FontFace | undefined {
  const [words = ''] = STYLE_WORDS.exec(name) ?? [];
  const family = name.slice(0, name.length - words.length);
  const style = { weight: /bold/i.test(words) ? 700 : 400, italic: /italic|oblique/i.test(words) };
  for (const each of GENERIC.get(fontKey(family)) ?? [family]) {
    const own = BUILT_IN.find(({ families }) => families.map(fontKey).includes(fontKey(each)));
    const face = words ? (findFace(each, style) ?? own) : (own ?? findFace(each, style));
    if (face && isDrawable(face)) return face;
  }
  return undefined;
}

/** Chooses the font for each letter of one text. */
export class FontChooser {
  readonly used = new Set<FontFace>();
  /** No font has the family that was asked for. */
  readonly lacksFamily: boolean;
  /** The machine's fonts have had a say. */
  dependsOnHost: boolean;
  readonly #main: FontFace;
  readonly #chosen = new Map<string, FontFace>();

  /** Families may be listed with commas, as in CSS. */
  constructor(families?: string) {
    const named = families
      ?.split(',')
      .reduce<FontFace | undefined>((found, name) => found ?? faceNamed(name.trim()), undefined);
    this.#main = named ?? BUILT_IN[0];
    this.dependsOnHost = families !== undefined;
    this.lacksFamily = this.dependsOnHost && !named;
  }

  /** Where no font has the letter, the main one draws its box. */
  fontFor(letter: string): FontFace {
    const face = this.#chosen.get(letter) ?? this.#find(letter) ?? this.#main;
    this.#chosen.set(letter, face);
    this.used.add(face);
    return face;
  }

  /** The machine's fonts come last, so whatever the built-in ones have looks the same on every machine. */
  #find(letter: string): FontFace | undefined {
    const codes = [...letter.normalize()].filter(isInked).map((one) => one.codePointAt(0) as number);
    const hasLetter = (face: FontFace) => codes.every(face.has) && isDrawable(face);
    const isEmoji = codes.length > 0 && EMOJI.test(letter);
    const own = [this.#main, ...BUILT_IN].find(hasLetter);
    if (own && !isEmoji) return own;
    this.dependsOnHost = true;
    // A font that is in use already comes first, so that a word is not set in several.
    const faces = [...this.used, ...fallbackFaces(this.#main)];
    return faces.find((face) => face.coloured === isEmoji && hasLetter(face)) ?? own ?? faces.find(hasLetter);
  }
}

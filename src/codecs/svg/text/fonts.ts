import * as harfbuzz from 'harfbuzzjs';
import { clamp } from '../../../base/clamp.ts';
import { openFace } from '../../shared/font-faces.ts';
import type { FontFace, FontStyle } from '../../shared/font-file.ts';
import { faceWith, findFace, styleDistance } from '../../shared/system-fonts.ts';
import { split, unquoted } from '../css/values.ts';
import { dataIn } from '../data-url.ts';
import { type Item, inherited, own } from '../tree.ts';
import { unpackedFont } from './woff.ts';

/** A font that is ready to shape text, at `UNITS` to the em. */
export interface Font extends FontStyle {
  readonly shaper: harfbuzz.Font;
  /** Present for one of the machine's fonts, which librsvg can draw too. */
  readonly installed?: FontFace;
  has(codePoint: number): boolean;
}

export const UNITS = 4096;

export const EMOJI = /\p{Emoji_Presentation}|\ufe0f/u;

function shaperOf(face: harfbuzz.Face, weight: number): harfbuzz.Font {
  const shaper = new harfbuzz.Font(face);
  shaper.setScale(UNITS, UNITS);
  shaper.setVariations([new harfbuzz.Variation('wght', weight)]);
  return shaper;
}

// HarfBuzz's heap never shrinks, so the machine's fonts are loaded once and kept.
const loaded = new Map<FontFace, Font>();

function installedFont(installed: FontFace): Font {
  const { weight, italic, has } = installed;
  const font = loaded.get(installed) ?? {
    weight,
    italic,
    has,
    installed,
    shaper: shaperOf(openFace(installed), weight),
  };
  loaded.set(installed, font);
  return font;
}

/** The fonts that Chromium takes for the generic families, and then those that a Linux machine is sure to have. */
const GENERIC = new Map([
  ['serif', ['Times New Roman', 'DejaVu Serif']],
  ['sans-serif', ['Arial', 'DejaVu Sans']],
  ['monospace', ['DejaVu Sans Mono', 'Courier New']],
  ['system-ui', ['DejaVu Sans', 'Arial']],
]);

function weightOf(item: Item | undefined): number {
  const value = item ? own(item, 'font-weight') : 'normal';
  if (value === 'normal' || value === 'bold') return value === 'bold' ? 700 : 400;
  if (Number(value) >= 1) return Number(value);
  const outer = weightOf(item?.parent);
  if (value === 'bolder') return outer < 350 ? 400 : outer < 550 ? 700 : 900;
  return value === 'lighter' ? (outer < 550 ? 100 : outer < 750 ? 400 : 700) : outer;
}

export const styleOf = (item: Item): FontStyle => ({
  weight: weightOf(item),
  italic: /^(italic|oblique)/.test(inherited(item, 'font-style') ?? ''),
});

export const familiesOf = (item: Item): string[] =>
  split(inherited(item, 'font-family') ?? '', /,/).map((name) => unquoted(name).toLowerCase());

interface Embedded {
  readonly face: harfbuzz.Face;
  readonly weights: readonly number[];
  readonly italic: boolean;
  readonly ranges: readonly (readonly number[])[];
}

async function faceOf(file: Buffer): Promise<harfbuzz.Face | undefined> {
  const face = new harfbuzz.Face(new harfbuzz.Blob(await unpackedFont(file)));
  return face.collectUnicodes().length > 0 ? face : undefined;
}

const rangesOf = (text = 'U+0-10FFFF'): number[][] =>
  split(text, /,/).map((range) => {
    const [from, to = from] = range.slice(2).split('-');
    return [from.replaceAll('?', '0'), to.replaceAll('?', 'F')].map((digits) => Number.parseInt(digits, 16));
  });

/** The fonts of one drawing. Those that it embeds are seen by no other. */
export class Fonts {
  readonly #embedded = new Map<string, Embedded[]>();
  /** The names of the machine's fonts that an `@font-face` offers for a family. */
  readonly #local = new Map<string, string[]>();
  readonly #declared = new Set<string>();
  readonly #lists = new Map<string, Font[]>();
  readonly #fallbacks = new Map<string, Font | undefined>();

  /** Takes the first `data:` URL of an `@font-face` that holds a font. No other address is opened. */
  async add(descriptors: ReadonlyMap<string, string>): Promise<void> {
    const family = unquoted(descriptors.get('font-family') ?? '').toLowerCase();
    const sources = descriptors.get('src') ?? '';
    const locals = Array.from(sources.matchAll(/local\(([^)]*)\)/g), ([, name]) => unquoted(name));
    this.#declared.add(family);
    this.#local.set(family, [...(this.#local.get(family) ?? []), ...locals]);
    for (const [, url] of sources.matchAll(/url\(([^)]*)\)/g)) {
      const file = dataIn(unquoted(url));
      const face = file && (await faceOf(file).catch(() => undefined));
      if (!face) continue;
      const axis = face.getAxisInfos().wght;
      const stated = descriptors.get('font-weight')?.replace('normal', '400').replace('bold', '700');
      const weights = stated
        ? split(stated).map((word) => Number(word) || 400)
        : axis
          ? [axis.min, axis.max]
          : [400];
      const italic = /italic|oblique/.test(descriptors.get('font-style') ?? '');
      const entry = { face, weights, italic, ranges: rangesOf(descriptors.get('unicode-range')) };
      this.#embedded.set(family, [entry, ...(this.#embedded.get(family) ?? [])]);
      return;
    }
  }

  /** Whether an item's text needs a font, or a name for one, that librsvg does not know. */
  areNeededBy(item: Item): boolean {
    return (
      this.#declared.size > 0 &&
      familiesOf(item).some((name) => this.#embedded.has(name) || this.#local.get(name)?.length)
    );
  }

  /** The item's first family, if an `@font-face` names it but neither the file nor the machine has it. */
  lostFamilyOf(item: Item): string | undefined {
    const [first] = this.#declared.size > 0 ? familiesOf(item) : [];
    return this.#declared.has(first) && this.#fontsOf(first, styleOf(item)).length === 0 ? first : undefined;
  }

  /** The fonts that an item asks for and that exist, in order. The last resort is a browser's. */
  listFor(item: Item): Font[] {
    const [families, style] = [familiesOf(item), styleOf(item)];
    const key = JSON.stringify([families, style]);
    const list = this.#lists.get(key) ?? [...families, 'serif'].flatMap((name) => this.#fontsOf(name, style));
    this.#lists.set(key, list);
    return list;
  }

  /** An item's families, each generic one after the font that it stands for here. fontconfig would choose another. */
  namedFamiliesOf(item: Item): string {
    return split(inherited(item, 'font-family') ?? '', /,/)
      .flatMap((name) => {
        const installed = GENERIC.has(name) ? this.#fontsOf(name, styleOf(item)).at(0)?.installed : undefined;
        return installed ? [JSON.stringify(installed.families[0]), name] : name;
      })
      .join();
  }

  /** Any of the machine's fonts that has a character. */
  fallbackFor(character: string, style: FontStyle): Font | undefined {
    const key = JSON.stringify([character, style]);
    if (!this.#fallbacks.has(key)) {
      const emoji = EMOJI.test(character) ? ['Noto Color Emoji', 'Apple Color Emoji'] : [];
      const face = faceWith(character.codePointAt(0) ?? 0, style, emoji);
      this.#fallbacks.set(key, face && installedFont(face));
    }
    return this.#fallbacks.get(key);
  }

  #fontsOf(family: string, style: FontStyle): Font[] {
    const embedded = (this.#embedded.get(family) ?? []).map((entry) => {
      const [least, most = least] = entry.weights;
      return { ...entry, weight: clamp(style.weight, least, most) };
    });
    if (embedded.length === 0) {
      const names = GENERIC.get(family) ?? [...(this.#local.get(family) ?? []), family];
      const face = names.map((name) => findFace(name, style)).find(Boolean);
      return face ? [installedFont(face)] : [];
    }
    // A family may be cut into several files of one style, each with some of the characters.
    const nearest = Math.min(...embedded.map((entry) => styleDistance(entry, style)));
    return embedded
      .filter((entry) => styleDistance(entry, style) === nearest)
      .map(({ face, weight, italic, ranges }) => {
        const shaper = shaperOf(face, weight);
        const has = (code: number) =>
          ranges.some(([from, to]) => code >= from && code <= to) && !!shaper.nominalGlyph(code);
        return { shaper, weight, italic, has };
      });
  }
}

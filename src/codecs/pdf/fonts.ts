import { quote } from '../../base/errors.ts';
import type { FontFace, FontStyle } from '../shared/font-file.ts';
import { faceWith, fallbackFaces, findFace, fontKey, missingGlyphsWarning } from '../shared/system-fonts.ts';

/** What PDFium knows of a font that a file names and does not hold. */
export interface FontRequest extends FontStyle {
  readonly name: string;
  /** Windows's numbers for the character set, and for the pitch and family. */
  readonly charset: number;
  readonly pitchFamily: number;
}

/** The characters that a page shows in one such font. */
export interface FontUse {
  readonly name: string;
  /** The family that PDFium drew them in. */
  readonly drawnIn: string;
  readonly codePoints: ReadonlySet<number>;
  /** The file does not say which characters some of its codes stand for. */
  readonly hasUnknownCodes: boolean;
}

const SYMBOL_CHARSET = 2;
const FIXED_PITCH = 0x01;
const SERIFS = 0x10;

/** For each East Asian character set, Noto's name for its region, and a character that a font for it must have. */
const EAST_ASIAN: Record<number, readonly [region: string, sample: number] | undefined> = {
  128: ['JP', 0x3042],
  129: ['KR', 0xac00],
  134: ['SC', 0x4eec],
  136: ['TC', 0x5011],
};

/** PDFium's own fonts have the letters and the punctuation of Windows-1252, and little else. */
const isBuiltIn = (codePoint: number): boolean =>
  codePoint < 0x100 || 'ŒœŠšŸŽžƒˆ˜–—‘’‚“”„†‡•…‰‹›€™ﬁﬂ'.includes(String.fromCodePoint(codePoint));

const STYLE_WORDS = /(ps|mt|bold|italic|oblique|regular)+$|(?<=times)roman$/;

function faceFor({ name, charset, pitchFamily, ...style }: FontRequest): FontFace | undefined {
  const named = findFace(fontKey(name).replace(STYLE_WORDS, ''), style);
  const hasSerifs =
    pitchFamily & SERIFS || /song|sun|ming|mincho|m[y]?eong|myung|batang|heiseimin/i.test(name);
  const [region, sample] = EAST_ASIAN[charset] ?? [];
  if (sample) {
    const preferred = [...(hasSerifs ? [`Noto Serif CJK ${region}`] : []), `Noto Sans CJK ${region}`];
    return named?.has(sample) ? named : faceWith(sample, style, preferred);
  }
  return named ?? findFace(pitchFamily & FIXED_PITCH ? 'Courier' : hasSerifs ? 'Times' : 'Helvetica', style);
}

interface Choice {
  readonly style: FontStyle;
  readonly key: string;
  /** Absent where PDFium uses a font of its own. */
  face?: FontFace;
}

const lacking = (face: FontFace | undefined, codePoints: Iterable<number>): number[] =>
  [...codePoints].filter((code) => !isBuiltIn(code) && !face?.has(code));

/** Chooses the system's fonts for one document. PDFium takes one for each name, and looks in no other for a character. */
export class Substitutes {
  readonly #choices = new Map<string, Choice>();

  get areUsed(): boolean {
    return this.#choices.size > 0;
  }

  choose(request: FontRequest): FontFace | undefined {
    if (request.charset === SYMBOL_CHARSET) return undefined;
    const key = fontKey(request.name);
    const style = {
      weight: key.includes('bold') ? 700 : request.weight,
      italic: request.italic || /italic|oblique/.test(key),
    };
    const id = [key, request.charset, style.weight, style.italic].join();
    const choice = this.#choices.get(id) ?? { key, style, face: faceFor({ ...request, ...style }) };
    this.#choices.set(id, choice);
    return choice.face;
  }

  /** PDFium renames the standard fonts before it asks, so a choice is known by its family where the name does not tell. */
  #choicesBehind({ name, drawnIn }: FontUse): Choice[] {
    if (/symbol|dingbat/i.test(name)) return [];
    const all = [...this.#choices.values()];
    const named = all.filter(({ key }) => fontKey(name).startsWith(key));
    return named.length > 0 ? named : all.filter(({ face }) => !face || face.families.includes(drawnIn));
  }

  /** What the chosen fonts cannot show. No font stands in for one of pictures, or for codes that mean nothing without it. */
  warningsFor(uses: readonly FontUse[]): string[] {
    const isLost = (use: FontUse) =>
      this.#choicesBehind(use).some(({ face }) => {
        const isInstalled = face?.families.some((family) => fontKey(use.name).startsWith(fontKey(family)));
        return use.hasUnknownCodes || (/dings/i.test(use.name) && !isInstalled);
      });
    const missing = uses.flatMap((use) =>
      this.#choicesBehind(use).flatMap(({ face }) => lacking(face, use.codePoints)),
    );
    return [
      ...missingGlyphsWarning(new Set(missing)),
      ...uses
        .filter(isLost)
        .map(({ name }) => `The PDF does not hold its font ${quote(name)}, and text in it may be wrong.`),
    ];
  }

  /** Replaces each font that lacks characters with the one that has the most of them. Tells whether any was replaced. */
  improveFor(uses: readonly FontUse[]): boolean {
    let improved = false;
    for (const choice of this.#choices.values()) {
      const needed = uses.flatMap((use) =>
        this.#choicesBehind(use).includes(choice) ? [...use.codePoints] : [],
      );
      let fewest = lacking(choice.face, needed).length;
      for (const face of fewest > 0 ? fallbackFaces(choice.style) : []) {
        const count = face.coloured ? Infinity : lacking(face, needed).length;
        if (count < fewest) [choice.face, fewest, improved] = [face, count, true];
        if (fewest === 0) break;
      }
    }
    return improved;
  }
}

import { readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt } from '../base/attempt.ts';
import type { FontFile } from './font-file.ts';
import { nameKey, readFontFile } from './font-file.ts';

/** Noto Sans also has Greek, Cyrillic and Devanagari. */
const BUILT_IN_FILES = ['NotoSans', 'NotoSansArabic', 'NotoSansHebrew'];

/** The families that stand for CSS's generic ones, best first. */
const GENERIC = new Map(
  Object.entries({
    sansserif: ['Noto Sans'],
    sans: ['Noto Sans'],
    serif: ['Noto Serif', 'DejaVu Serif', 'Liberation Serif', 'Times New Roman'],
    monospace: ['Noto Sans Mono', 'DejaVu Sans Mono', 'Liberation Mono', 'Courier New'],
    // Liberation's fonts have these three's widths.
    arial: ['Arial', 'Liberation Sans'],
    timesnewroman: ['Times New Roman', 'Liberation Serif'],
    couriernew: ['Courier New', 'Liberation Mono'],
  }),
);

const REGULAR = 400;

/** Where fonts are on a machine without fontconfig. */
const USUAL_FOLDERS = [
  '/usr/share/fonts',
  '/usr/local/share/fonts',
  '/System/Library/Fonts',
  '/Library/Fonts',
  '~/Library/Fonts',
  'C:/Windows/Fonts',
];

/** The folders that fontconfig's main file names, so that captions have the fonts that an SVG has. */
function fontFolders(): string[] {
  const { FONTCONFIG_PATH, FONTCONFIG_FILE, XDG_DATA_HOME } = process.env;
  const file = resolve(FONTCONFIG_PATH || '/etc/fonts', FONTCONFIG_FILE || 'fonts.conf');
  const settings = attempt(() => readFileSync(file, 'utf8'))?.replace(/<!--.*?-->/gs, '');
  const named = [...(settings ?? '').matchAll(/<dir\b([^>]*)>([^<]+)</g)].map(([, attributes, folder]) =>
    attributes.includes('xdg') ? join(XDG_DATA_HOME || '~/.local/share', folder) : folder,
  );
  return (settings === undefined ? USUAL_FOLDERS : named).map((folder) => folder.replace(/^~/, homedir));
}

let builtIn: readonly FontFile[] | undefined;
let installed: readonly FontFile[] | undefined;

/** The fonts that come with truesize. The first is the default. */
export function builtInFonts(): readonly FontFile[] {
  builtIn ??= BUILT_IN_FILES.flatMap((name) =>
    readFontFile(fileURLToPath(new URL(`./assets/${name}.ttf`, import.meta.url))),
  );
  return builtIn;
}

/** The machine's fonts, which are listed once, when a caption first needs one. A damaged file is passed over. */
function installedFonts(): readonly FontFile[] {
  installed ??= fontFolders().flatMap((folder) =>
    (attempt(() => readdirSync(folder, { recursive: true, encoding: 'utf8' })) ?? [])
      .filter((name) => /\.[ot]t[fc]$/i.test(name))
      .sort()
      .flatMap((name) => attempt(() => readFontFile(join(folder, name))) ?? []),
  );
  return installed;
}

/** The first of the fonts with the least penalty. */
const best = (fonts: readonly FontFile[], penalty: (font: FontFile) => number): FontFile | undefined =>
  fonts.toSorted((a, b) => penalty(a) - penalty(b))[0];

const styleDistance = ({ weight, isPlain }: FontFile, wanted: number): number =>
  Math.abs(weight - wanted) + (isPlain ? 0 : 1000);

/** The font of a family or of a full name. Names may be listed with commas, as in CSS, and are never paths. */
export function fontNamed(list: string): FontFile | undefined {
  const keys = list.split(',').flatMap((name) => (GENERIC.get(nameKey(name)) ?? [name]).map(nameKey));
  for (const key of keys) {
    const isNamed = ({ names }: FontFile) => names.includes(key);
    const font =
      builtInFonts().find(isNamed) ??
      best(installedFonts().filter(isNamed), (one) => styleDistance(one, REGULAR));
    if (font) return font;
  }
  return undefined;
}

/** The machine's font that has these characters and looks most like `main`, or that has them as pictures. */
export function installedFontFor(codePoints: readonly number[], main: FontFile, asPicture: boolean) {
  const isSans = ({ names }: FontFile) => names.some((name) => name.startsWith('notosans'));
  return best(
    installedFonts().filter((font) => codePoints.every(font.has)),
    (font) =>
      styleDistance(font, main.weight) +
      (isSans(font) ? 0 : 500) +
      (font.hasPictures === asPicture ? 0 : 5000),
  );
}

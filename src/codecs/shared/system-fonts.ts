import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { attempt } from '../../base/attempt.ts';
import { type FontFace, type FontStyle, facesIn } from './font-file.ts';

// sharp keeps its fontconfig to itself, so the fonts that PDFium and HarfBuzz need are looked for in the usual folders.

const FOLDERS = [
  '/usr/share/fonts',
  '/usr/local/share/fonts',
  '/System/Library/Fonts',
  '/Library/Fonts',
  'C:\\Windows\\Fonts',
];
const HOME_FOLDERS = ['.fonts', '.local/share/fonts', 'Library/Fonts'];

/** A name without its case, spaces and punctuation, in which programs differ. */
export const fontKey = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** The fonts of each row have the same widths, so any can stand in for another. */
const TWINS = [
  ['Arial', 'Helvetica', 'Liberation Sans', 'Arimo'],
  ['Times New Roman', 'Times', 'Liberation Serif', 'Tinos'],
  ['Courier New', 'Courier', 'Liberation Mono', 'Cousine'],
  ['Arial Narrow', 'Liberation Sans Narrow'],
  ['Calibri', 'Carlito'],
  ['Cambria', 'Caladea'],
].map((row) => row.map(fontKey));

/** These are tried first for a character that the wanted font lacks. */
const FALLBACKS = ['DejaVu Sans', 'Noto Sans', 'Noto Sans CJK JP'];

let installed: Map<string, FontFace[]> | undefined;

function families(): Map<string, FontFace[]> {
  if (installed) return installed;
  installed = new Map();
  const paths = [...FOLDERS, ...(attempt(() => HOME_FOLDERS.map((name) => join(homedir(), name))) ?? [])]
    .flatMap(
      (folder) =>
        attempt(() => readdirSync(folder, { recursive: true }).map((name) => join(folder, `${name}`))) ?? [],
    )
    .filter((path) => /\.(ttf|otf|ttc|otc)$/i.test(path));
  for (const face of paths.sort().flatMap(facesIn))
    for (const key of face.families.map(fontKey)) installed.set(key, [...(installed.get(key) ?? []), face]);
  return installed;
}

/** How badly a style suits the wanted one. As in CSS, bold text prefers heavier weights, and other text lighter ones. */
export function styleDistance(found: FontStyle & { stretched?: boolean }, wanted: FontStyle): number {
  const isWrongWay = wanted.weight > 500 ? found.weight < wanted.weight : found.weight > 500;
  return (
    (found.stretched ? 4000 : 0) +
    (found.italic === wanted.italic ? 0 : 2000) +
    (isWrongWay ? 1000 : 0) +
    Math.abs(found.weight - wanted.weight)
  );
}

const byStyle = (faces: readonly FontFace[], style: FontStyle): FontFace[] =>
  faces.toSorted((a, b) => styleDistance(a, style) - styleDistance(b, style));

/** The installed font of this family, or of one with the same widths. */
export function findFace(family: string, style: FontStyle): FontFace | undefined {
  const key = fontKey(family);
  const twins = TWINS.find((row) => row.includes(key)) ?? [];
  const faces = [key, ...twins].map((name) => families().get(name)).find(Boolean);
  return faces && byStyle(faces, style)[0];
}

let sansFirst: FontFace[] | undefined;

/** Every installed font, in the order in which to try them for a character. */
export function* fallbackFaces(style: FontStyle, preferred: readonly string[] = []): Generator<FontFace> {
  for (const family of [...preferred, ...FALLBACKS]) yield* [findFace(family, style) ?? []].flat();
  const isSans = (face: FontFace) => Number(/sans/i.test(face.families[0]));
  sansFirst ??= [...new Set([...families().values()].flat())].sort((a, b) => isSans(b) - isSans(a));
  yield* byStyle(sansFirst, style);
}

export function faceWith(
  codePoint: number,
  style: FontStyle,
  preferred?: readonly string[],
): FontFace | undefined {
  for (const face of fallbackFaces(style, preferred)) if (face.has(codePoint)) return face;
  return undefined;
}

/** Whether a character needs a glyph. Spaces, joiners and the like do not. */
export const isInked = (character: string): boolean =>
  !/[\s\p{Cc}\p{Default_Ignorable_Code_Point}]/u.test(character);

const MOST_NAMED = 5;

/** Names the characters by their numbers, since a header holds only ASCII. */
export function missingGlyphsWarning(codePoints: Iterable<number>): string[] {
  const names = Array.from(codePoints, (code) => `U+${code.toString(16).toUpperCase().padStart(4, '0')}`);
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  const list = names.slice(0, MOST_NAMED).join(', ') + more;
  return list ? [`Some text is not drawn, for want of a font that has ${list}.`] : [];
}

import * as harfbuzz from 'harfbuzzjs';
import { LRUCache } from 'lru-cache';
import { openFace } from '../codecs/shared/font-faces.ts';
import type { FontFace } from '../codecs/shared/font-file.ts';

/** Lengths are in ems, from where the run starts on its baseline, with `y` downwards. */
export interface Glyph {
  readonly font: harfbuzz.Font;
  readonly id: number;
  readonly x: number;
  readonly y: number;
  /** The position in the paragraph of its first character. */
  readonly cluster: number;
}

/** Glyphs of one font and one direction, from left to right. */
export interface Run {
  readonly glyphs: readonly Glyph[];
  readonly width: number;
  /** How far its ink reaches above and below the baseline. */
  readonly ascent: number;
  readonly descent: number;
  /** Its level in Unicode's bidirectional algorithm. Odd levels run from right to left. */
  readonly level: number;
}

/** Every font is scaled to this many units to the em. */
export const UNITS = 2048;

/** Each holds on to its file, so only a few are kept. */
const loaded = new LRUCache<FontFace, harfbuzz.Font>({
  max: 8,
  memoMethod(face) {
    const font = new harfbuzz.Font(openFace(face));
    font.setScale(UNITS, UNITS);
    return font;
  },
});

/** A font that paints its glyphs in coloured layers may have only empty outlines. */
export const isDrawable = (face: FontFace): boolean => !face.coloured || loaded.memo(face).face.hasColorPng();

const buffer = new harfbuzz.Buffer();

/** A part of a paragraph in one font, script and direction. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly font: FontFace;
  readonly level: number;
}

/** The rest of the paragraph is the context that decides how letters join. */
export function shape(paragraph: string, { start, end, font: file, level }: Span): Run {
  const font = loaded.memo(file);
  buffer.reset();
  buffer.addText(paragraph, start, end - start);
  buffer.setDirection(level % 2 ? harfbuzz.Direction.RTL : harfbuzz.Direction.LTR);
  buffer.guessSegmentProperties();
  harfbuzz.shape(font, buffer);
  const positions = buffer.getGlyphPositions();
  let width = 0;
  let ascent = 0;
  let descent = 0;
  const glyphs = buffer.getGlyphInfos().map(({ codepoint: id, cluster }, i) => {
    const { xAdvance, xOffset, yOffset } = positions[i];
    const { yBearing = 0, height = 0 } = font.glyphExtents(id) ?? {};
    const x = width + xOffset / UNITS;
    width += xAdvance / UNITS;
    ascent = Math.max(ascent, (yOffset + yBearing) / UNITS);
    descent = Math.max(descent, -(yOffset + yBearing + height) / UNITS);
    return { font, id, x, y: -yOffset / UNITS, cluster };
  });
  return { glyphs, width, ascent, descent, level };
}

import type { Colour, Size } from '../base/raster.ts';
import type { CaptionStyle, TextBlock } from '../operations/operation.ts';
import { drawSvg } from '../sharp/decode.ts';
import { fitLines } from './lines.ts';
import type { Glyph } from './shape.ts';
import { UNITS } from './shape.ts';
import type { Word } from './words.ts';

// librsvg fills the glyphs' outlines. The document holds only their numbers, and never a character of the text.

/** Between the text and the edge of its box, in ems. */
const PADDING = { width: 0.45, height: 0.2 };
const NO_PADDING = { width: 0, height: 0 };
const BOX_RADIUS = 0.15;
/** Without a box, the ink of a letter such as j may reach this many ems past the text's width. */
const BLEED = 0.25;

/** Cairo draws at most 32,767 pixels a side, which must hold the bleed too. */
const LONGEST_SIDE = 20000;

const fill = ([red, green, blue, alpha]: Colour): string =>
  `fill="rgb(${[red, green, blue].map(Math.round)})" fill-opacity="${alpha / 255}"`;

/** A glyph about its origin, in the font's units. */
function glyphElement({ font, id }: Glyph, name: string): string {
  const picture = font.getGlyphColorPng(id);
  if (!picture) return `<path id="${name}" transform="scale(1 -1)" d="${font.glyphToPath(id)}"/>`;
  // This build of HarfBuzz cannot measure a picture, so it is fitted to the glyph's advance and the font's height.
  const { ascender, descender } = font.hExtents();
  const place = `y="${-ascender}" width="${font.glyphHAdvance(id)}" height="${ascender - descender}"`;
  return `<image id="${name}" ${place} href="data:image/png;base64,${Buffer.from(picture).toString('base64')}"/>`;
}

export function blockOf(
  paragraphs: readonly (readonly Word[])[],
  room: Size,
  style: CaptionStyle,
): TextBlock {
  const { alignment, colour, background } = style;
  const hasBox = background[3] > 0;
  const padding = hasBox ? PADDING : NO_PADDING;
  const drawable = { width: Math.min(room.width, LONGEST_SIDE), height: Math.min(room.height, LONGEST_SIDE) };
  const text = fitLines(paragraphs, drawable, style.size, padding);
  const { size } = text;
  const [width, height] = (['width', 'height'] as const).map((side) =>
    Math.max(1, Math.round((text[side] + 2 * padding[side]) * size)),
  );
  const bleed = hasBox ? 0 : Math.ceil(BLEED * size);

  function document(): string {
    const defined = new Map<string, string>();
    const uses: string[] = [];
    let top = padding.height;
    for (const line of text.lines) {
      let left = padding.width + (text.width - line.width) * alignment;
      for (const run of line.runs) {
        for (const glyph of run.glyphs) {
          const name = `g${glyph.font.ptr}-${glyph.id}`;
          if (!defined.has(name)) defined.set(name, glyphElement(glyph, name));
          uses.push(
            `<use href="#${name}" x="${(left + glyph.x) * UNITS}" y="${(top + line.ascent + glyph.y) * UNITS}"/>`,
          );
        }
        left += run.width;
      }
      top += line.ascent + line.descent;
    }
    // The opacity is the whole text's, so that letters that overlap are no darker there.
    const letters = `${fill([colour[0], colour[1], colour[2], 255])} opacity="${colour[3] / 255}"`;
    return `<svg xmlns="http://www.w3.org/2000/svg" width="${width + 2 * bleed}" height="${height + 2 * bleed}">
      <defs>${[...defined.values()].join('')}</defs>
      <rect width="${width}" height="${height}" rx="${BOX_RADIUS * size}" ${fill(background)}/>
      <g transform="translate(${bleed} ${bleed}) scale(${size / UNITS})" ${letters}>${uses.join('')}</g>
    </svg>`;
  }
  return { width, height, size, bleed, draw: () => drawSvg(Buffer.from(document()), { unlimited: true }) };
}

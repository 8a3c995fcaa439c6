import type { SvgPathCommand } from 'harfbuzzjs';
import type { Region } from '../../../base/raster.ts';
import { isInked } from '../../shared/system-fonts.ts';
import { fontSizeOf } from '../css/values.ts';
import { applied, type Matrix, product, scaling, translation } from '../matrix.ts';
import { boundsOf, cornersOf } from '../shapes.ts';
import { createItem, descendantsOf, type Item, inherited, isItem, own } from '../tree.ts';
import { EMOJI, type Font, type Fonts, styleOf, UNITS } from './fonts.ts';
import { isSpan, type Placed, POSITIONS, positionsOf } from './layout.ts';
import { metricsOf } from './shaping.ts';

// librsvg draws a text only in one of the machine's fonts, in one colour and along a straight line. Other text becomes paths.

/** librsvg loses a space at either end of a span, and Mermaid puts each word in one. */
const hasOuterSpace = ({ name, children: [first, ...rest] }: Item): boolean =>
  name === 'tspan' && rest.length === 0 && typeof first === 'string' && /^ \S|\S $|^ $/.test(first);

export const needsOutlines = (text: Item, fonts: Fonts): boolean =>
  [text, ...descendantsOf(text).filter(isSpan)].some(
    (item) =>
      item.name === 'textPath' ||
      item.attributes.has('textLength') ||
      positionsOf(item, 'rotate').some(Boolean) ||
      POSITIONS.some((name) => positionsOf(item, name).length > 1) ||
      !/^(auto|baseline)$/.test(own(item, 'alignment-baseline') ?? 'auto') ||
      (hasOuterSpace(item) && inherited(item, 'xml:space') !== 'preserve') ||
      item.children.some((child) => !isItem(child) && EMOJI.test(child)) ||
      fonts.areNeededBy(item),
  );

/** The box of the characters' cells, which is what CSS takes as a text's bounds. */
export const cellBounds = (placed: readonly Placed[], fonts: Fonts): Region | undefined =>
  boundsOf(
    placed.flatMap(({ characters: [{ owner }], advance, matrix }) => {
      const { ascent, descent } = metricsOf(owner, fonts);
      return cornersOf({ x: 0, y: -ascent, width: advance, height: ascent + descent }).map((corner) =>
        applied(matrix, corner),
      );
    }),
  );

/** What Chromium does to a font that has no italic or no bold: its slant, and its added stroke in ems. */
const SLANT = 0.25;
const EMBOLDENING = 1 / 30;

/** How far each line lies above the baseline, and how thick it is, in ems. */
const DECORATIONS = { underline: -0.1, overline: 0.9, 'line-through': 0.3 };
const DECORATION_WIDTH = 1 / 16;

/** A line that an element asks for runs under all that is inside it. */
export function decorationOf(item: Item | undefined): string {
  const asked = item && (own(item, 'text-decoration') ?? own(item, 'text-decoration-line') ?? '');
  return item ? `${asked} ${decorationOf(item.parent)}` : '';
}

const outlines = new WeakMap<Font, Map<number, SvgPathCommand[]>>();

function outlineOf(font: Font | undefined, id: number): SvgPathCommand[] {
  if (!font) return [];
  const known = outlines.get(font) ?? new Map();
  if (!known.has(id)) outlines.set(font, known.set(id, font.shaper.glyphToJson(id)));
  return known.get(id);
}

/** Coordinates are kept to about a thousandth of the font's `size`, since a page of text makes megabytes of them. */
function written(commands: readonly SvgPathCommand[], matrix: Matrix, size: number): string {
  const steps = 10 ** Math.ceil(Math.log10(1000 / (size || 1)));
  let data = '';
  for (const { type, values } of commands) {
    data += type;
    for (let i = 0; i < values.length; i += 2) {
      const [x, y] = applied(matrix, [values[i], values[i + 1]]);
      data += `${Math.round(x * steps) / steps} ${Math.round(y * steps) / steps} `;
    }
  }
  return data;
}

function pathData({ characters: [{ owner }], font, glyphs, advance, matrix }: Placed): string {
  const size = fontSizeOf(owner);
  const scale = size / UNITS;
  const slant = styleOf(owner).italic && !font?.italic ? SLANT * scale : 0;
  const shapes = glyphs.map(({ id, x, y }) =>
    written(outlineOf(font, id), product(matrix, [scale, 0, slant, -scale, x, y]), size),
  );
  const decoration = decorationOf(owner);
  const lines = Object.entries(DECORATIONS)
    .filter(([name]) => decoration.includes(name))
    .map(([, height]) => {
      const corners = cornersOf({ x: 0, y: -height * size, width: advance, height: DECORATION_WIDTH * size });
      return `M${corners.flatMap((corner) => applied(matrix, corner)).join(' ')}Z`;
    });
  return [...shapes, ...lines].join('');
}

/** What a path would inherit, and a text does not. */
const AS_TEXT = {
  'fill-rule': 'nonzero',
  'clip-rule': 'nonzero',
  'shape-rendering': 'auto',
  'marker-start': 'none',
  'marker-mid': 'none',
  'marker-end': 'none',
};

/** An emoji has a picture in place of an outline. This build of HarfBuzz cannot measure one, so it hangs from the ascent. */
function picturesOf({ characters: [{ owner }], font, glyphs, matrix }: Placed): Item[] {
  const scale = fontSizeOf(owner) / UNITS;
  return glyphs.flatMap(({ id, x, y }) => {
    const png = font?.shaper.getGlyphColorPng(id);
    if (!font || !png) return [];
    const { ascender, descender } = font.shaper.hExtents();
    return createItem('image', {
      transform: `matrix(${product(matrix, translation(x, y), scaling(scale, scale)).join(' ')})`,
      y: -ascender,
      width: font.shaper.glyphHAdvance(id),
      height: ascender - descender,
      href: `data:image/png;base64,${Buffer.from(png).toString('base64')}`,
    });
  });
}

/** The characters that should show and do not: no font has them, or it has them in a kind of colour that is not read. */
export const undrawnIn = (placed: readonly Placed[]): string[] =>
  placed
    .filter(
      ({ font, glyphs }) =>
        !glyphs.some(({ id }) => outlineOf(font, id).length > 0 || font?.shaper.getGlyphColorPng(id)),
    )
    .flatMap(({ characters }) => characters.map(({ text }) => text).filter(isInked));

function marksOf(owner: Item, placed: readonly Placed[]): Item[] {
  if (placed.length === 0) return [];
  const fakesBold = styleOf(owner).weight >= 600 && placed.every(({ font }) => !font || font.weight < 600);
  const bold =
    fakesBold && (inherited(owner, 'stroke') ?? 'none') === 'none'
      ? {
          stroke: inherited(owner, 'fill') ?? 'black',
          'stroke-width': EMBOLDENING * fontSizeOf(owner),
          'stroke-opacity': inherited(owner, 'fill-opacity'),
        }
      : {};
  const pictures = placed.flatMap(picturesOf);
  return [createItem('path', { ...AS_TEXT, ...bold, d: placed.map(pathData).join('') }), ...pictures];
}

/** A group with the text's attributes and styles, which holds a path for each element's own characters. */
export function outlined(text: Item, placed: readonly Placed[]): Item {
  // A clipping path cannot hold a group.
  if (text.parent?.name === 'clipPath')
    return {
      ...text,
      name: 'path',
      attributes: new Map(text.attributes).set('d', placed.map(pathData).join('')),
      children: [],
    };
  const byOwner = new Map<Item, Placed[]>();
  for (const cluster of placed) {
    const [{ owner }] = cluster.characters;
    if (!byOwner.get(owner)?.push(cluster)) byOwner.set(owner, [cluster]);
  }
  function groupOf(item: Item): Item {
    if (item !== text) item.attributes.delete('transform');
    const spans = item.children.filter(isItem).filter(isSpan).map(groupOf);
    return { ...item, name: 'g', children: [...marksOf(item, byOwner.get(item) ?? []), ...spans] };
  }
  return groupOf(text);
}

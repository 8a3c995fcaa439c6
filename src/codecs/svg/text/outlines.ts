import svgpath from 'svgpath';
import type { Region } from '../../../base/raster.ts';
import { fontSizeOf } from '../css/values.ts';
import { applied, product, translation } from '../matrix.ts';
import { boundsOf, cornersOf } from '../shapes.ts';
import { createItem, descendantsOf, type Item, inherited, isItem, own } from '../tree.ts';
import { type Fonts, styleOf, UNITS } from './fonts.ts';
import { isSpan, type Placed, POSITIONS, positionsOf } from './layout.ts';
import { metricsOf } from './shaping.ts';

// librsvg draws a text only in one of the machine's fonts, and only along a straight line. Other text becomes paths.

export function needsOutlines(text: Item, fonts: Fonts): boolean {
  return [text, ...descendantsOf(text).filter(isSpan)].some(
    (item) =>
      item.name === 'textPath' ||
      item.attributes.has('textLength') ||
      POSITIONS.some((name) =>
        name === 'rotate' ? positionsOf(item, name).some(Boolean) : positionsOf(item, name).length > 1,
      ) ||
      fonts.areNeededBy(item),
  );
}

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

function pathData({ characters: [{ owner }], font, glyphs, advance, matrix }: Placed): string {
  const size = fontSizeOf(owner);
  const scale = size / UNITS;
  const slant = styleOf(owner).italic && !font?.italic ? SLANT * scale : 0;
  const outlines = (font?.installed?.coloured ? [] : glyphs).map(({ id, x, y }) =>
    svgpath(font?.shaper.glyphToPath(id) ?? '').matrix([
      ...product(matrix, translation(x, y), [scale, 0, slant, -scale, 0, 0]),
    ]),
  );
  const decoration = decorationOf(owner);
  const lines = Object.entries(DECORATIONS)
    .filter(([name]) => decoration.includes(name))
    .map(([, height]) =>
      svgpath(`M0 ${-height * size}h${advance}v${DECORATION_WIDTH * size}H0z`).matrix([...matrix]),
    );
  return [...outlines, ...lines].map((path) => path.abs().round(5).toString()).join('');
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

/** An emoji has no outline, so librsvg is left to draw it. */
const pictureOf = ({ characters, font, matrix }: Placed): Item =>
  createItem(
    'text',
    {
      transform: `matrix(${matrix.join(' ')})`,
      'font-family': font?.installed?.families[0],
      'text-anchor': 'start',
      'dominant-baseline': 'auto',
      direction: 'ltr',
    },
    [characters.map(({ text }) => text).join('')],
  );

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
  const pictures = placed.filter(({ font }) => font?.installed?.coloured).map(pictureOf);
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

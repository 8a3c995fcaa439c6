import { lengthOf, split } from '../css/values.ts';
import { type Matrix, product, rotation, scaling, translation } from '../matrix.ts';
import { measureOf, numbersIn } from '../shapes.ts';
import { type Item, inherited, isItem, own } from '../tree.ts';
import type { Fonts } from './fonts.ts';
import {
  type Character,
  type Cluster,
  isRightToLeft,
  metricsOf,
  shape,
  widthOf,
  withCase,
} from './shaping.ts';
import type { Track } from './track.ts';

// SVG 2's rules for placing the characters of a horizontal `text`.

export const POSITIONS = ['x', 'y', 'dx', 'dy', 'rotate'] as const;

type Positioned = Character & { readonly path?: Item } & { [name in (typeof POSITIONS)[number]]?: number };

/** A cluster, and the way from its own origin to the text's coordinates. */
export interface Placed extends Cluster {
  readonly matrix: Matrix;
}

export const isSpan = ({ kind, name }: Item): boolean => kind === 'svg' && /^(tspan|textPath|a)$/.test(name);

const keepsSpaces = (item: Item): boolean =>
  inherited(item, 'xml:space') === 'preserve' ||
  /^(pre|pre-wrap|break-spaces)$/.test(inherited(item, 'white-space') ?? '');

export function positionsOf(item: Item, name: string): number[] {
  const list = item.name === 'textPath' ? undefined : item.attributes.get(name);
  return name === 'rotate'
    ? numbersIn(list)
    : split(list ?? '', /[\s,]/).map((text) => measureOf(item, name, text) ?? 0);
}

interface Content {
  readonly characters: Positioned[];
  /** Each element with its characters, the inner ones first. */
  readonly spans: [Item, Positioned[]][];
}

function contentOf(text: Item): Content {
  const { characters, spans }: Content = { characters: [], spans: [] };
  function collect(owner: Item, outerPath?: Item): void {
    const start = characters.length;
    const path = owner.name === 'textPath' ? owner : outerPath;
    const collapses = !keepsSpaces(owner);
    for (const child of owner.children) {
      if (isItem(child)) {
        if (isSpan(child) && own(child, 'display') !== 'none') collect(child, path);
        continue;
      }
      for (const one of withCase(child, owner).replace(/[\t\r\n]/g, ' '))
        if (one !== ' ' || !collapses || (characters.at(-1)?.text ?? ' ') !== ' ')
          characters.push({ text: one, owner, path });
    }
    const inside = characters.slice(start);
    spans.push([owner, inside]);
    for (const name of POSITIONS) {
      const values = positionsOf(owner, name);
      for (const [i, character] of inside.entries())
        character[name] ??= values[i] ?? (name === 'rotate' ? values.at(-1) : undefined);
    }
  }
  collect(text);
  const last = characters.at(-1);
  if (last?.text === ' ' && !keepsSpaces(last.owner)) characters.pop();
  return { characters, spans };
}

/** A chunk is anchored as a whole. One starts at each absolute position, and at either end of a path. */
function chunksOf(characters: readonly Positioned[]): Positioned[][] {
  const chunks: Positioned[][] = [];
  for (const [i, character] of characters.entries()) {
    const isPlaced = (character.x ?? character.y) !== undefined && !/\p{M}/u.test(character.text);
    if (i === 0 || isPlaced || character.path !== characters[i - 1].path) chunks.push([]);
    chunks[chunks.length - 1].push(character);
  }
  return chunks;
}

type Fitted = Cluster<Positioned> & { advance: number; stretch: number };

/** Meets each `textLength`, by the gaps between clusters or by their widths. */
function fitInPlace(clusters: readonly Fitted[], spans: Content['spans']): void {
  for (const [item, characters] of spans) {
    const length = measureOf(item, 'width', item.attributes.get('textLength') ?? '');
    if (length === undefined || length <= 0) continue;
    const members = new Set(characters);
    const inside = clusters.filter((cluster) => members.has(cluster.characters[0]));
    const width = widthOf(inside);
    if (item.attributes.get('lengthAdjust') !== 'spacingAndGlyphs')
      for (const cluster of inside.slice(0, -1)) cluster.advance += (length - width) / (inside.length - 1);
    else if (width > 0)
      for (const cluster of inside)
        [cluster.advance, cluster.stretch] = [
          (cluster.advance * length) / width,
          (cluster.stretch * length) / width,
        ];
  }
}

/** How far down the alphabetic baseline lies from the line that the item is placed by. */
function dropOf(item: Item, fonts: Fonts): number {
  const { ascent, descent, xHeight } = metricsOf(item, fonts);
  const aligned = own(item, 'alignment-baseline');
  const baseline =
    aligned && !/^(auto|baseline)$/.test(aligned) ? aligned : inherited(item, 'dominant-baseline');
  const drops: Record<string, number | undefined> = {
    middle: xHeight / 2,
    central: (ascent - descent) / 2,
    hanging: 0.8 * ascent,
    mathematical: ascent / 2,
    'before-edge': ascent,
    'after-edge': -descent,
    ideographic: -descent,
  };
  let drop = drops[baseline?.replace(/^text-/, '') ?? ''] ?? 0;
  for (let span: Item | undefined = item; span && isSpan(span); span = span.parent) {
    const [shift, metrics] = [own(span, 'baseline-shift'), metricsOf(span, fonts)];
    const half = (metrics.ascent + metrics.descent) / 2;
    drop -= shift === 'super' ? half : shift === 'sub' ? -half : (lengthOf(shift, span, metrics.size) ?? 0);
  }
  return drop;
}

/** The share of a chunk's width that lies to the left of its position. */
function anchorOf(item: Item): number {
  const anchor = inherited(item, 'text-anchor');
  return anchor === 'middle' ? 0.5 : Number((anchor === 'end') !== isRightToLeft(item));
}

/** Places a text's clusters. `trackOf` gives the line that a `textPath` follows, and without one its text is not shown. */
export function layOut(text: Item, fonts: Fonts, trackOf: (textPath: Item) => Track | undefined): Placed[] {
  const { characters, spans } = contentOf(text);
  const isSpaced =
    spans.some(([item]) => item.attributes.has('textLength')) ||
    characters.some(({ dx, dy, rotate }, i) => i > 0 && (dx || dy || rotate));
  const chunks = chunksOf(characters).map((chunk) => ({
    first: chunk[0],
    clusters: shape(chunk, fonts, isSpaced).map((cluster): Fitted => ({ ...cluster, stretch: 1 })),
  }));
  fitInPlace(
    chunks.flatMap(({ clusters }) => clusters),
    spans,
  );
  const drops = new Map(spans.map(([item]) => [item, dropOf(item, fonts)]));
  const placed: Placed[] = [];
  let [x, y] = [0, 0];
  let track: Track | undefined;
  for (const [i, { first, clusters }] of chunks.entries()) {
    const { path } = first;
    // Along a path, x is the distance from its start and y the distance from it.
    if (path !== chunks[i - 1]?.first.path) {
      [x, y] = path ? [0, 0] : (track?.pointAt(x + track.start).point ?? [x, y]);
      track = path && trackOf(path);
    }
    [x, y] = [first.x ?? x, path ? y : (first.y ?? y)];
    const gaps = clusters.reduce(
      (sum, { characters: [character] }) => sum + (character === first ? 0 : (character.dx ?? 0)),
      0,
    );
    const shift = anchorOf(first.owner) * (widthOf(clusters) + gaps);
    for (const cluster of clusters) {
      const [{ dx = 0, dy = 0, rotate = 0, owner }] = cluster.characters;
      const { advance, stretch } = cluster;
      [x, y] = [x + dx, y + dy];
      const down = y + (drops.get(owner) ?? 0);
      const origin = path ? track?.frameAt(x - shift + advance / 2) : translation(x - shift + advance / 2, 0);
      // A glyph turns around its own origin, and on a path around the point that touches the path.
      const [turn, back] = [rotation((rotate * Math.PI) / 180), translation(-advance / 2, down)];
      const local = product(...(path ? [turn, back] : [back, turn]), scaling(stretch, 1));
      if (origin) placed.push({ ...cluster, advance: advance / stretch, matrix: product(origin, local) });
      x += advance;
    }
  }
  return placed;
}

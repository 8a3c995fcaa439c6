import { SIDES } from '../css/shorthands.ts';
import { lengthOf } from '../css/values.ts';
import { measureOf } from '../shapes.ts';
import type { Fonts } from '../text/fonts.ts';
import { createItem, type Item, inherited, isItem, own } from '../tree.ts';
import { type Box, backgroundOf, colourOf, displayOf, placedAt } from './box.ts';
import { type Inline, Lines } from './lines.ts';

// As much of CSS's layout as labels use: blocks, lines of text, and rows and columns of flexible boxes.

/** Elements whose content is not text. */
export const REPLACED =
  /^(img|picture|svg|math|canvas|video|audio|iframe|object|embed|input|select|textarea)$/;

/** A table of cells alone, which is an old way to centre a label, is one row. */
const isTableRow = (item: Item): boolean =>
  displayOf(item) === 'table-row' ||
  (displayOf(item) === 'table' &&
    item.children.some((child) => isItem(child) && displayOf(child) === 'table-cell'));

const isFlex = (item: Item): boolean => /flex|grid/.test(displayOf(item)) || isTableRow(item);

const isRow = (item: Item): boolean =>
  isTableRow(item) || (/flex/.test(displayOf(item)) && !own(item, 'flex-direction')?.startsWith('column'));

/** An element's content as blocks, and as stretches of inline content between them. */
function partsOf(block: Item): (Item | Inline[])[] {
  const parts: (Item | Inline[])[] = [];
  function add(inline: Inline): void {
    const last = parts.at(-1);
    if (Array.isArray(last)) last.push(inline);
    else if (!/^[ \t\r\n]*$/.test(inline.text ?? '.')) parts.push([inline]);
  }
  function visit(owner: Item): void {
    for (const child of owner.children) {
      if (!isItem(child)) add({ owner, text: child });
      else if (child.kind !== 'html' || REPLACED.test(child.name) || displayOf(child) === 'none') continue;
      else if (child.name === 'br') add({ owner: child });
      else if (isFlex(block) || !/^inline|contents/.test(displayOf(child))) parts.push(child);
      else if (displayOf(child).startsWith('inline-')) add({ owner: child });
      else visit(child);
    }
  }
  visit(block);
  return parts;
}

/** The top, right, bottom and left of a property such as `margin-%`. */
const sidesOf = (item: Item, pattern: string, whole = 0): number[] =>
  SIDES.map((side) => lengthOf(own(item, pattern.replace('%', side)), item, whole) ?? 0);

/** The room between an element's outer edges and its content. */
function edgesOf(item: Item, whole?: number) {
  const [margins, borders, padding] = ['margin-%', 'border-%-width', 'padding-%'].map((pattern) =>
    sidesOf(item, pattern, whole),
  );
  const insets = padding.map((length, i) => length + borders[i]);
  return { margins, borders, insets, across: margins[1] + margins[3] + insets[1] + insets[3] };
}

/** A stated size, such as `max-width`, as a size of the content. */
function statedSize(item: Item, property: string, whole?: number): number | undefined {
  const size = lengthOf(own(item, property), item, whole);
  const [top, right, bottom, left] = edgesOf(item).insets;
  const inset =
    own(item, 'box-sizing') === 'border-box' ? (property.endsWith('width') ? left + right : top + bottom) : 0;
  return size === undefined ? undefined : Math.max(0, size - inset);
}

const bounded = (item: Item, side: string, size: number, whole?: number): number =>
  Math.max(
    statedSize(item, `min-${side}`, whole) ?? 0,
    Math.min(statedSize(item, `max-${side}`, whole) ?? Infinity, size),
  );

/** The share of the free room that goes before the content. */
const shareOf = (alignment = ''): number =>
  /center|middle|space-(around|evenly)/.test(alignment) ? 0.5 : Number(/end|right|bottom/.test(alignment));

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Where the content is as narrow as its longest word, and where no line is broken. */
type Room = 0 | typeof Infinity;

class Layout {
  readonly #fonts: Fonts;
  readonly #widths = new Map<Room, Map<Item, number>>([0, Infinity].map((room) => [room, new Map()]));

  constructor(fonts: Fonts) {
    this.#fonts = fonts;
  }

  /** The content of an element, in a box of this width, and of this height if that is known. */
  content(item: Item, width: number, height?: number): Box {
    if (isFlex(item)) return this.#flexed(item, width, height);
    const marks: Item[] = [];
    let [y, margin, baseline]: [number, number, number?] = [0, 0];
    for (const part of partsOf(item)) {
      const box = this.#partBox(
        item,
        part,
        width,
        height,
        Array.isArray(part) || !/^table(-cell)?$/.test(displayOf(part)),
      );
      const [top, , bottom] = Array.isArray(part) ? [0, 0, 0] : edgesOf(part, width).margins;
      const isCentred = !Array.isArray(part) && own(part, 'margin-left') === 'auto';
      // The margins of neighbours overlap.
      y -= Math.max(0, Math.min(margin, top));
      marks.push(...placedAt(box, isCentred ? Math.max(0, width - box.width) / 2 : 0, y));
      if (box.baseline !== undefined) baseline = y + box.baseline;
      [y, margin] = [y + box.height, bottom];
    }
    return { width, height: y, baseline, marks };
  }

  #partBox(
    block: Item,
    part: Item | Inline[],
    room: number,
    height: number | undefined,
    fills: boolean,
  ): Box {
    if (!Array.isArray(part)) return this.#box(part, room, height, fills);
    const lines = new Lines(block, part, room, this.#fonts, (item) => this.#box(item, room, height, false));
    return lines.draw(fills ? room : lines.widest);
  }

  #flexed(item: Item, width: number, height?: number): Box {
    const parts = partsOf(item);
    const [inRow, inTable] = [isRow(item), isTableRow(item)];
    const gap = lengthOf(own(item, 'gap'), item) ?? 0;
    const wanted = parts.map((part) => (inTable ? 1 : this.#partWidth(item, part, Infinity)));
    const aligned = own(item, 'align-items') ?? own(item, 'place-items');
    const boxes = parts.map((part, i) => {
      const room = inRow && (inTable || sum(wanted) > width) ? (width * wanted[i]) / sum(wanted) : width;
      return this.#partBox(item, part, room, height, inTable || (!inRow && !aligned));
    });
    const lengths = boxes.map((box) => (inRow ? box.width : box.height));
    const used = sum(lengths) + gap * Math.max(0, boxes.length - 1);
    const whole = height ?? (inRow ? Math.max(0, ...boxes.map((box) => box.height)) : used);
    const free = (inRow ? width : whole) - used;
    const justified = own(item, 'justify-content') ?? own(item, 'place-items');
    const spread = justified === 'space-between' ? Math.max(0, free) / Math.max(1, boxes.length - 1) : 0;
    let along = shareOf(justified) * free;
    let baseline: number | undefined;
    const marks = boxes.flatMap((box, i) => {
      const part = parts[i];
      const share = shareOf(inTable && !Array.isArray(part) ? own(part, 'vertical-align') : aligned);
      const across = share * (inRow ? whole - box.height : width - box.width);
      const [x, y] = inRow ? [along, across] : [across, along];
      along += lengths[i] + gap + spread;
      baseline ??= box.baseline === undefined ? undefined : y + box.baseline;
      return placedAt(box, x, y);
    });
    return { width, height: whole, baseline, marks };
  }

  #partWidth(block: Item, part: Item | Inline[], room: Room): number {
    const outerWidth = (item: Item) =>
      bounded(item, 'width', statedSize(item, 'width') ?? this.#contentWidth(item, room)) +
      edgesOf(item).across;
    if (!Array.isArray(part)) return outerWidth(part);
    return new Lines(block, part, room, this.#fonts, (item) => ({
      width: outerWidth(item),
      height: 0,
      marks: [],
    })).widest;
  }

  #contentWidth(item: Item, room: Room): number {
    const known = this.#widths.get(room);
    if (!known?.has(item)) {
      const widths = partsOf(item).map((part) => this.#partWidth(item, part, room));
      const widest = widths.reduce((most, width) => Math.max(most, width), 0);
      known?.set(item, isRow(item) ? (isTableRow(item) ? widest * widths.length : sum(widths)) : widest);
    }
    return known?.get(item) ?? 0;
  }

  /** An element with its margins. Unless it `fills` the room, it is as narrow as its content allows. */
  #box(item: Item, room: number, outerHeight: number | undefined, fills: boolean): Box {
    const { margins, borders, insets, across } = edgesOf(item, room);
    const fitted = () =>
      Math.min(this.#contentWidth(item, Infinity), Math.max(this.#contentWidth(item, 0), room - across));
    const asked = bounded(
      item,
      'width',
      statedSize(item, 'width', room) ?? (fills ? room - across : fitted()),
      room,
    );
    const isTable = displayOf(item) === 'table';
    const width = isTable ? Math.max(asked, this.#contentWidth(item, 0)) : asked;
    const stated = statedSize(item, 'height', outerHeight);
    const content = this.content(item, width, stated);
    const height = bounded(
      item,
      'height',
      Math.max(stated ?? content.height, isTable ? content.height : 0),
      outerHeight,
    );
    const area = {
      x: margins[3],
      y: margins[0],
      width: insets[3] + width + insets[1],
      height: insets[0] + height + insets[2],
    };
    const lines = borders.flatMap((thickness, i) => {
      const side =
        i % 2
          ? { x: area.x + (i === 1 ? area.width - thickness : 0), width: thickness }
          : { y: area.y + (i === 2 ? area.height - thickness : 0), height: thickness };
      return thickness > 0
        ? createItem('rect', {
            ...area,
            ...side,
            fill: colourOf(item, own(item, `border-${SIDES[i]}-color`)),
          })
        : [];
    });
    const inside = { marks: [...this.#markerOf(item), ...content.marks] };
    const top = area.y + insets[0];
    const marks = [...backgroundOf(item, area), ...lines, ...placedAt(inside, area.x + insets[3], top)];
    const opacity = own(item, 'opacity');
    return {
      width: width + across,
      height: margins[0] + area.height + margins[2],
      baseline: content.baseline === undefined ? undefined : top + content.baseline,
      marks: opacity ? [createItem('g', { opacity }, marks)] : marks,
    };
  }

  /** The bullet or the number to the left of a list's item. */
  #markerOf(item: Item): Item[] {
    const style = inherited(item, 'list-style-type') ?? inherited(item, 'list-style');
    if (displayOf(item) !== 'list-item' || style === 'none') return [];
    const place = item.parent?.name === 'ol' && item.parent.children.filter(isItem).indexOf(item) + 1;
    const text = place ? `${place}.\u00a0` : '•\u00a0\u00a0';
    const box = this.#partBox(item, [{ owner: item, text }], 0, undefined, false);
    return placedAt(box, -box.width, 0);
  }
}

/** What HTML does not inherit from the drawing around it. */
const RESET = {
  stroke: 'none',
  'fill-opacity': 1,
  'text-anchor': 'start',
  'dominant-baseline': 'auto',
  direction: 'ltr',
  'xml:space': 'preserve',
};

/** A group that draws the HTML in a `foreignObject` with rectangles and texts. */
export function drawnHtml(object: Item, fonts: Fonts): Item {
  const [x, y, width, height] = ['x', 'y', 'width', 'height'].map((name) =>
    Math.max(name.length > 1 ? 0 : -Infinity, measureOf(object, name) ?? 0),
  );
  const { marks } = new Layout(fonts).content(object, width, height);
  const overflow = own(object, 'overflow') ?? 'hidden';
  const background = backgroundOf(object, { x: 0, y: 0, width, height });
  const frame = createItem('svg', { ...RESET, x, y, width, height, overflow }, [...background, ...marks]);
  frame.parent = object;
  return { ...object, name: 'g', children: [frame] };
}

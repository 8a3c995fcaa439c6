import type { Region } from '../../base/raster.ts';
import { lengthOf, split } from './css/values.ts';
import { applied, around, type Matrix, product, rotation, scaling, translation } from './matrix.ts';
import {
  boundsOf,
  cornersOf,
  flattened,
  measureOf,
  numbersIn,
  type Point,
  pathDataOf,
  viewportOf,
} from './shapes.ts';
import { type Item, inherited, isItem, own, type Resolve } from './tree.ts';

// librsvg turns and scales everything around the origin, and takes no percentages, so each transform is worked out here.

const RADIANS_PER_UNIT: Record<string, number | undefined> = {
  rad: 1,
  grad: Math.PI / 200,
  turn: 2 * Math.PI,
};

const radiansOf = (text = '0'): number =>
  Number.parseFloat(text) * (RADIANS_PER_UNIT[/[a-z]*$/.exec(text)?.[0] ?? ''] ?? Math.PI / 180);

const factorOf = (text: string): number => Number.parseFloat(text) / (text.endsWith('%') ? 100 : 1);

/** With no perspective, a turn in depth only shortens a side. Undefined for what cannot be shown in a plane. */
function matrixOf(name: string, values: readonly string[], item: Item, box: Region): Matrix | undefined {
  const [first = '', second] = values;
  const across = (text = '0') => lengthOf(text, item, box.width) ?? Number.NaN;
  const down = (text = '0') => lengthOf(text, item, box.height) ?? Number.NaN;
  const skew = (x?: string, y?: string) => [1, Math.tan(radiansOf(y)), Math.tan(radiansOf(x)), 1, 0, 0];
  switch (name.replace(/(?<=translate|scale)3d|(?<=rotate)z/, '')) {
    case 'matrix':
      return values.length === 6 ? values.map(Number) : undefined;
    case 'translate':
      return translation(across(first), down(second));
    case 'translatex':
      return translation(across(first), 0);
    case 'translatey':
      return translation(0, down(first));
    case 'translatez':
      return translation(0, 0);
    case 'scale':
      return scaling(factorOf(first), factorOf(second ?? first));
    case 'scalex':
      return scaling(factorOf(first), 1);
    case 'scaley':
      return scaling(1, factorOf(first));
    case 'rotate':
      return around([across(second), down(values[2])], rotation(radiansOf(first)));
    case 'rotatex':
      return scaling(1, Math.cos(radiansOf(first)));
    case 'rotatey':
      return scaling(Math.cos(radiansOf(first)), 1);
    case 'skew':
    case 'skewx':
      return skew(first, second);
    case 'skewy':
      return skew('0', first);
    default:
      return undefined;
  }
}

/** CSS needs units and commas where the attribute has none, and a browser passes over a declaration that lacks them. */
const isValidCss = (list: string): boolean =>
  !/(rotate|translate|skew)[xyz]?\(\s*-?[\d.]*[1-9][\d.]*\s*[\s,)]/i.test(list);

const SEPARATE = ['translate', 'rotate', 'scale'];

/** The functions of an item's transform, each with its values. */
function functionsOf({ style, attributes }: Item, attribute: string): [name: string, values: string[]][] {
  const styled = style.get('transform')?.findLast(isValidCss);
  const list = (styled ?? attributes.get(attribute) ?? '')
    .replace(/\s+\(/g, '(')
    .replace(/\)(?=[a-z])/gi, ') ');
  const listed = split(list, /[\s,]/)
    .filter((call) => call.includes('('))
    .map((call): [string, string[]] => {
      const at = call.indexOf('(');
      const inner = call.slice(at + 1, -1);
      return [call.slice(0, at).toLowerCase(), styled ? split(inner, /,/) : numbersIn(inner).map(String)];
    });
  const separate = SEPARATE.map((name): [string, string[]] => [
    name,
    split(style.get(name)?.at(-1) ?? 'none'),
  ]);
  return [...separate.filter(([, [first]]) => first !== 'none'), ...listed];
}

const KEYWORDS: Record<string, string | undefined> = {
  left: '0',
  top: '0',
  center: '50%',
  right: '100%',
  bottom: '100%',
};

function originIn(box: Region, text: string, item: Item): Point {
  const [first = '0', second = 'center'] = split(text.toLowerCase());
  const [x, y] = /top|bottom/.test(first) || /left|right/.test(second) ? [second, first] : [first, second];
  return [
    box.x + (lengthOf(KEYWORDS[x] ?? x, item, box.width) ?? 0),
    box.y + (lengthOf(KEYWORDS[y] ?? y, item, box.height) ?? 0),
  ];
}

const attributeFor = ({ name }: Item): string =>
  name === 'pattern' ? 'patternTransform' : name.endsWith('Gradient') ? 'gradientTransform' : 'transform';

const NOT_DRAWN = /^(defs|symbol|clipPath|mask|pattern|marker|filter|\w+Gradient)$/;
const STEPS_PER_CURVE = 24;

export class Transforms {
  readonly #resolve: Resolve;
  readonly #textBounds: (text: Item) => Region | undefined;
  readonly #bounds = new Map<Item, Region | undefined>();

  constructor(resolve: Resolve, textBounds: (text: Item) => Region | undefined) {
    this.#resolve = resolve;
    this.#textBounds = textBounds;
  }

  /** An item's whole transform, or undefined if part of it is not understood. `frame` is the box of a root. */
  matrixOf(item: Item, frame?: Region): Matrix | undefined {
    const functions = functionsOf(item, attributeFor(item));
    if (functions.length === 0) return product();
    const box = frame ?? this.#referenceBox(item);
    const matrices = functions.map(([name, values]) => matrixOf(name, values, item, box) ?? [Number.NaN]);
    const origin = originIn(box, own(item, 'transform-origin') ?? (frame ? 'center' : '0 0'), item);
    const matrix = around(origin, product(...matrices));
    return matrix.every(Number.isFinite) ? matrix : undefined;
  }

  #referenceBox(item: Item): Region {
    const kind = own(item, 'transform-box') ?? 'view-box';
    const bounds = kind === 'view-box' ? undefined : this.#boundsOf(item);
    // The view box gives its size, but not its position.
    if (!bounds) return { ...viewportOf(item), x: 0, y: 0 };
    const isStroked = /stroke|border/.test(kind) && (inherited(item, 'stroke') ?? 'none') !== 'none';
    const width = isStroked ? (measureOf(item, 'r', inherited(item, 'stroke-width')) ?? 1) : 0;
    return {
      x: bounds.x - width / 2,
      y: bounds.y - width / 2,
      width: bounds.width + width,
      height: bounds.height + width,
    };
  }

  #boundsOf(item: Item): Region | undefined {
    if (!this.#bounds.has(item)) {
      // While it is being measured it has no bounds, which ends a circle of uses.
      this.#bounds.set(item, undefined);
      this.#bounds.set(item, item.name === 'text' ? this.#textBounds(item) : boundsOf(this.#pointsOf(item)));
    }
    return this.#bounds.get(item);
  }

  #pointsOf(item: Item): Point[] {
    const target = item.name === 'use' ? this.#resolve(item) : undefined;
    const isFramed =
      target && /^(symbol|svg)$/.test(target.name) && target.attributes.has('viewBox') && own(item, 'width');
    if (isFramed || (!target && !/^(g|a|switch|symbol)$/.test(item.name)))
      return flattened(pathDataOf(item), STEPS_PER_CURVE).flat();
    const shift = target ? translation(measureOf(item, 'x') ?? 0, measureOf(item, 'y') ?? 0) : product();
    const parts = target
      ? [target]
      : item.children.filter(isItem).filter(({ name }) => !NOT_DRAWN.test(name));
    return parts.flatMap((part) => {
      const bounds = own(part, 'display') === 'none' ? undefined : this.#boundsOf(part);
      const matrix = product(shift, this.matrixOf(part) ?? product());
      return bounds ? cornersOf(bounds).map((corner) => applied(matrix, corner)) : [];
    });
  }
}

/** Whether librsvg would get the item's transform wrong. */
export const hasCssTransform = (item: Item): boolean =>
  ['transform', ...SEPARATE].some((property) => item.style.has(property)) ||
  ((own(item, 'transform-origin') ?? own(item, 'transform-box')) !== undefined &&
    item.attributes.has(attributeFor(item)));

export function setTransform(item: Item, matrix?: Matrix): void {
  for (const property of ['transform', ...SEPARATE, 'transform-origin', 'transform-box'])
    item.style.delete(property);
  for (const name of ['transform-origin', 'transform-box', attributeFor(item)]) item.attributes.delete(name);
  if (matrix) item.attributes.set(attributeFor(item), `matrix(${matrix.join(' ')})`);
}

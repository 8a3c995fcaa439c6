import { attempt } from '../../base/attempt.ts';
import { quote } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { xmldom } from '../../base/xmldom.ts';
import { backdropOf } from './backdrop.ts';
import { Cascade } from './css/cascade.ts';
import { styledTree } from './css/styled-tree.ts';
import { unquoted } from './css/values.ts';
import { drawnHtml } from './html/blocks.ts';
import { product } from './matrix.ts';
import { OTHER_FILES, omissionsOf } from './omissions.ts';
import { measureOf } from './shapes.ts';
import { Fonts } from './text/fonts.ts';
import { layOut } from './text/layout.ts';
import { cellBounds, needsOutlines, outlined, undrawnIn } from './text/outlines.ts';
import { withCase } from './text/shaping.ts';
import { Track } from './text/track.ts';
import { hasCssTransform, setTransform, Transforms } from './transforms.ts';
import {
  createItem,
  descendantsOf,
  type Item,
  inherited,
  isItem,
  own,
  resolverFor,
  serialise,
} from './tree.ts';

// Puts what browsers draw and librsvg does not in terms that librsvg knows.

const EXTENSIONS = ['http://www.w3.org/1999/xhtml', 'http://www.w3.org/1998/Math/MathML'];

/**
 * Browsers ignore `requiredFeatures`, and have the extension of HTML. So a `switch` shows draw.io's HTML label, and not
 * the shortened text after it. Languages are left to librsvg.
 */
function chooseInPlace(item: Item): void {
  item.children = item.children.filter((child) => {
    const required = isItem(child) ? child.attributes.get('requiredExtensions') : undefined;
    return (
      required === undefined ||
      required
        .trim()
        .split(/\s+/)
        .every((name) => EXTENSIONS.includes(name))
    );
  });
  const choices = item.children
    .filter(isItem)
    .filter(({ kind, name }) => kind === 'svg' && !/^(title|desc|metadata)$/.test(name));
  const chosen = choices.findIndex(({ attributes }) => !attributes.has('systemLanguage'));
  if (item.name === 'switch' && chosen >= 0) item.children = choices.slice(0, chosen + 1);
  for (const name of ['requiredFeatures', 'requiredExtensions']) item.attributes.delete(name);
  for (const child of item.children) if (isItem(child)) chooseInPlace(child);
}

const GEOMETRY = /^(rect|circle|ellipse|image|foreignObject)$/;

/** CSS may set a shape's geometry, which librsvg reads only from attributes. */
function moveGeometry(item: Item): void {
  const data = /^path\((.*)\)$/s.exec(item.style.get('d')?.at(-1) ?? '')?.[1];
  if (data) item.attributes.set('d', unquoted(data));
  for (const name of GEOMETRY.test(item.name)
    ? ['x', 'y', 'width', 'height', 'cx', 'cy', 'r', 'rx', 'ry']
    : []) {
    const length = item.style.has(name) || own(item, name)?.includes('(') ? measureOf(item, name) : undefined;
    if (length === undefined) continue;
    item.attributes.set(name, `${length}`);
    item.style.delete(name);
  }
}

export interface Rewritten {
  readonly xml: string;
  /** The elements that go behind the root. */
  readonly backdrop: string;
}

function parseRoot(xml: string) {
  const onError = (level: string, message: string) => {
    if (level !== 'warning') throw new Error(message);
  };
  return attempt(
    () => new (xmldom().DOMParser)({ onError }).parseFromString(xml, 'text/xml').documentElement,
  );
}

/**
 * Gives undefined if the XML cannot be parsed. `omit` is given a short name for each thing that is still not drawn, and
 * `missing` each character that needs an outline and is in no font.
 */
export async function rewrite(
  xml: string,
  size: Size,
  omit: (what: string) => void,
  missing: Set<number>,
): Promise<Rewritten | undefined> {
  const parsed = parseRoot(xml);
  if (!parsed) return undefined;
  const elements = [parsed, ...parsed.getElementsByTagName('*')];
  const cascade = new Cascade(elements, size);
  if (cascade.ignored.has('import')) omit(OTHER_FILES);
  for (const name of ['container', 'scope']) if (cascade.ignored.has(name)) omit(`@${name} rules`);
  const fonts = new Fonts();
  for (const descriptors of cascade.fontFaces) await fonts.add(descriptors);

  const root = styledTree(elements, cascade);
  root.attributes.set('width', `${size.width}`).set('height', `${size.height}`);
  chooseInPlace(root);
  const items = descendantsOf(root);
  for (const item of [root, ...items]) omissionsOf(item).forEach(omit);
  items.forEach(moveGeometry);

  const resolve = resolverFor(root);
  const transforms = new Transforms(resolve, (text) => cellBounds(layOutText(text), fonts));
  function layOutText(text: Item) {
    return layOut(text, fonts, (textPath) => {
      const shape = resolve(textPath);
      return new Track(textPath, shape, (shape && transforms.matrixOf(shape)) ?? product());
    });
  }
  // A box depends on the transforms inside it, so none is replaced until all are known.
  const moved = items.filter((item) => item.kind === 'svg' && hasCssTransform(item));
  for (const [item, matrix] of moved.map((item) => [item, transforms.matrixOf(item)] as const)) {
    if (!matrix) omit('a transform in depth or in an unknown form');
    setTransform(item, matrix);
  }

  function outlinedText(item: Item): Item {
    const placed = layOutText(item);
    // librsvg may know of fonts in folders that are not searched here.
    if (!placed.some(({ font }) => font) && placed.length > 0) {
      omit('the paths and positions of text for which no font was found');
      return item;
    }
    for (const character of undrawnIn(placed)) missing.add(character.codePointAt(0) ?? 0);
    return outlined(item, placed);
  }
  function drawable(item: Item): Item {
    if (item.name === 'foreignObject') return drawable(drawnHtml(item, fonts));
    if (item.name !== 'text')
      return Object.assign(item, {
        children: item.children.map((child) => (isItem(child) ? drawable(child) : child)),
      });
    const spans = [item, ...descendantsOf(item)];
    for (const family of spans.flatMap((span) => fonts.lostFamilyOf(span) ?? []))
      omit(`the font ${quote(family)}`);
    if (needsOutlines(item, fonts)) {
      if (!/^(tb|vertical)/.test(inherited(item, 'writing-mode') ?? '')) return outlinedText(item);
      omit('the fonts, paths and positions of vertical text');
    }
    for (const span of spans) {
      span.children = span.children.map((child) => (isItem(child) ? child : withCase(child, span)));
      const families = span === item || own(span, 'font-family') ? fonts.namedFamiliesOf(span) : '';
      if (families) span.style.set('font-family', [families]);
    }
    return item;
  }

  const backdrop = backdropOf(root, size);
  if (!backdrop.isWhole) omit('its background image');
  const matrix = hasCssTransform(root) ? transforms.matrixOf(root, { x: 0, y: 0, ...size }) : undefined;
  if (matrix) setTransform(root);
  // A root's transform acts outside its view box, so a second root carries it.
  const top = matrix
    ? createItem('svg', { ...size, xmlns: root.attributes.get('xmlns') }, [
        createItem('g', { transform: `matrix(${matrix.join(' ')})` }, [{ ...drawable(root) }]),
      ])
    : drawable(root);
  return { xml: serialise(top), backdrop: backdrop.marks.map(serialise).join('') };
}

import type { Size } from '../../base/raster.ts';
import { namespacesOf, type SvgDocument, startTag } from './root.ts';

export const CSS_PIXELS_PER_INCH = 96;

export const PIXELS_PER_UNIT = new Map([
  ['', 1],
  ['px', 1],
  ['in', CSS_PIXELS_PER_INCH],
  ['cm', CSS_PIXELS_PER_INCH / 2.54],
  ['mm', CSS_PIXELS_PER_INCH / 25.4],
  ['q', CSS_PIXELS_PER_INCH / 101.6],
  ['pt', CSS_PIXELS_PER_INCH / 72],
  ['pc', CSS_PIXELS_PER_INCH / 6],
  ['em', 16],
  ['rem', 16],
  ['ex', 8],
]);

const isLength = (value: number): boolean => value > 0 && Number.isFinite(value);

/** Gives undefined for a percentage or `auto`, which leave the size to whoever shows the picture. */
export function toPixels(text = ''): number | undefined {
  const unit = /[a-z%]{0,4}$/.exec(text.trim().toLowerCase())?.[0] ?? '';
  const pixels = Number.parseFloat(text) * (PIXELS_PER_UNIT.get(unit) ?? Number.NaN);
  return isLength(pixels) ? pixels : undefined;
}

function declaredSide({ attributes }: SvgDocument, side: keyof Size): number | undefined {
  const declarations = (attributes.get('style') ?? '').split(';').map((text) => text.split(/[:!]/));
  const styled = declarations.findLast(([property]) => property.trim() === side)?.[1];
  return toPixels(styled) ?? toPixels(attributes.get(side));
}

function viewBoxSize({ attributes }: SvgDocument): Size | undefined {
  const [, , width, height] = (attributes.get('viewBox') ?? '')
    .trim()
    .split(/[\s,]+/, 4)
    .map(Number.parseFloat);
  return isLength(width) && isLength(height) ? { width, height } : undefined;
}

/** The size in CSS pixels, with fractions. Undefined where only measuring the drawing could tell. */
export function declaredSize(document: SvgDocument): Size | undefined {
  const width = declaredSide(document, 'width');
  const height = declaredSide(document, 'height');
  if (width && height) return { width, height };
  const box = viewBoxSize(document);
  if (!box) return undefined;
  if (width) return { width, height: (width * box.height) / box.width };
  return height ? { width: (height * box.width) / box.height, height } : box;
}

/** The size goes in the style too, since any style sheet outranks an attribute. */
function sized(
  attributes: Iterable<readonly [string, string]>,
  { width, height }: Size,
): Map<string, string> {
  const result = new Map(attributes).set('width', `${width}`).set('height', `${height}`);
  for (const ignoredOnRoot of ['x', 'y']) result.delete(ignoredOnRoot);
  const style = result.get('style') ?? '';
  return result.set('style', `${style};width:${width}px!important;height:${height}px!important`);
}

const sameShape = (a: Size, b: Size): boolean =>
  Math.abs((a.width * b.height) / (a.height * b.width) - 1) < 1e-4;

/** The root element, changed so that what it showed at its `natural` size exactly fills `target`, over a `backdrop`. */
export function stretchedRoot(document: SvgDocument, natural: Size, target: Size, backdrop = ''): string {
  const { name, attributes, rest } = document;
  const box = viewBoxSize(document);
  const filling = (base: Iterable<readonly [string, string]>, viewBox?: string) =>
    startTag(
      name,
      sized(base, target)
        .set('viewBox', viewBox ?? `0 0 ${natural.width} ${natural.height}`)
        .set('preserveAspectRatio', 'none'),
    );
  if (!backdrop && (!box || sameShape(box, natural)))
    return filling(attributes, box && attributes.get('viewBox')) + rest;
  // A view box of another shape has margins or is cropped. A wrapper stretches those along with it.
  return `${filling(namespacesOf(document))}>${backdrop}${startTag(name, sized(attributes, natural))}${rest}</${name}>`;
}

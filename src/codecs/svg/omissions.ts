import { quote } from '../../base/errors.ts';
import { REPLACED } from './html/blocks.ts';
import { type Item, isItem, linkOf, own } from './tree.ts';

// What a browser may show and neither librsvg nor the rewriting draws. Each is named in a warning.

const ELEMENTS: readonly (readonly [RegExp, string])[] = [
  [/^script$/, 'scripts'],
  [/^(animate|animateTransform|animateMotion|animateColor|set)$/, 'animation'],
  [/^font$/, 'SVG fonts'],
  [/^flowRoot$/, 'flowed text'],
  [/^(meshgradient|meshGradient|hatch)$/, 'mesh gradients and hatches'],
];

const ANY = /./;

/** Each property, with the values of it that are not drawn. */
const PROPERTIES = Object.entries({
  'clip-path': /^(?!url)/,
  mask: /gradient\(/,
  'mask-image': ANY,
  '-webkit-mask-image': ANY,
  'text-shadow': ANY,
  'offset-path': ANY,
  perspective: ANY,
  'backdrop-filter': ANY,
});

const HTML_PROPERTIES = Object.entries({
  'background-image': ANY,
  'box-shadow': ANY,
  transform: ANY,
  float: ANY,
  position: /absolute|fixed/,
  'grid-template-columns': ANY,
  'flex-wrap': /^wrap/,
  'writing-mode': /^(vertical|sideways)/,
});

const hasValue = (item: Item, property: string, values = ANY): boolean => {
  const value = own(item, property) ?? 'none';
  return !/^(none|initial|inherit|unset)$/.test(value) && values.test(value);
};

export const OTHER_FILES = 'other files that it links to';

/** Short names for what is not drawn of one element. */
export function omissionsOf(item: Item): string[] {
  const { kind, name } = item;
  const properties = [...PROPERTIES, ...(kind === 'html' ? HTML_PROPERTIES : [])];
  const found = properties
    .filter(([property, values]) => hasValue(item, property, values))
    .map(([property]) => `the ${property} property`);
  if (hasValue(item, 'animation') || hasValue(item, 'animation-name')) found.push('animation');
  if (kind === 'svg') {
    found.push(...ELEMENTS.filter(([pattern]) => pattern.test(name)).map(([, what]) => what));
    const painted = ['fill', 'stroke', 'filter', 'mask', 'clip-path'].some((property) =>
      hasValue(item, property, /^url\((?!\s*["']?(#|data:))/),
    );
    if (painted || (/^(image|use|feImage|textPath)$/.test(name) && !/^(#|data:|$)/i.test(linkOf(item) ?? '')))
      found.push(OTHER_FILES);
  } else if (item.parent?.kind === 'html' || item.parent?.name === 'foreignObject') {
    if (REPLACED.test(name) || (kind === 'other' && item.children.some((child) => !isItem(child))))
      found.push(`the HTML element ${quote(name)}`);
  }
  return found;
}

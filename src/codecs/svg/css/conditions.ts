import { type CssNode, generate, parse } from 'css-tree';
import { attempt } from '../../../base/attempt.ts';
import type { Size } from '../../../base/raster.ts';
import { toPixels } from '../viewport.ts';

/** An ordinary screen with a light theme, in a browser that nobody has adjusted. */
const SETTINGS: Record<string, string | number | undefined> = {
  'prefers-color-scheme': 'light',
  'prefers-reduced-motion': 'no-preference',
  'prefers-contrast': 'no-preference',
  'forced-colors': 'none',
  'color-gamut': 'srgb',
  'dynamic-range': 'standard',
  color: 8,
  monochrome: 0,
  resolution: 1,
  'device-pixel-ratio': 1,
};

function settingOf(name: string, { width, height }: Size): string | number | undefined {
  const shape = {
    width,
    height,
    'aspect-ratio': width / height,
    orientation: width > height ? 'landscape' : 'portrait',
  };
  return { ...SETTINGS, ...shape }[name];
}

function quantityOf(node: CssNode, viewport: Size): number {
  if (node.type === 'Identifier') return Number(settingOf(node.name, viewport));
  const text = generate(node);
  const [above, below = 1] = text.split('/').map(Number.parseFloat);
  return text.endsWith('dpi') ? above / 96 : (toPixels(text) ?? above) / below;
}

const compares = (a: number, sign: string, b: number): boolean =>
  (sign.includes('=') && a === b) || (sign.includes('<') && a < b) || (sign.includes('>') && a > b);

function holds(node: CssNode, viewport: Size): boolean {
  const quantity = (part: CssNode) => quantityOf(part, viewport);
  switch (node.type) {
    case 'AtrulePrelude':
    case 'MediaQueryList':
      return node.children.some((child) => holds(child, viewport));
    case 'MediaQuery': {
      const matches =
        /^(all|screen)$/.test(node.mediaType ?? 'all') &&
        (!node.condition || holds(node.condition, viewport));
      return matches !== (node.modifier === 'not');
    }
    case 'Condition': {
      const parts = node.children.toArray();
      const word = parts.find((part) => part.type === 'Identifier')?.name;
      const results = parts.filter(({ type }) => type !== 'Identifier').map((part) => holds(part, viewport));
      return word === 'not' ? !results[0] : word === 'or' ? results.some(Boolean) : results.every(Boolean);
    }
    case 'Feature': {
      const [, bound, name] = /^(?:-webkit-)?(min-|max-)?(.*)/s.exec(node.name) ?? [];
      const setting = settingOf(name, viewport);
      if (!node.value) return !!setting && setting !== 'none' && setting !== 'no-preference';
      if (typeof setting !== 'number') return setting === generate(node.value);
      return compares(setting, bound ? (bound === 'min-' ? '>=' : '<=') : '=', quantity(node.value));
    }
    case 'FeatureRange':
      return (
        compares(quantity(node.left), node.leftComparison, quantity(node.middle)) &&
        (!node.right || compares(quantity(node.middle), node.rightComparison ?? '', quantity(node.right)))
      );
    // A drawing that tests for a feature does so to use it in a current browser.
    case 'SupportsDeclaration':
      return !/^-(moz|ms|o)-/.test(node.declaration.property);
    default:
      return node.type === 'FeatureFunction';
  }
}

/** Whether the condition of an `@media` or `@supports` rule holds for a drawing of this size. */
export const conditionHolds = (atrule: string, condition: string, viewport: Size): boolean =>
  condition.trim() === '' ||
  !!attempt(() =>
    holds(parse(condition.trim().toLowerCase(), { context: 'atrulePrelude', atrule }), viewport),
  );

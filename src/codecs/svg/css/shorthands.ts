import { isColour } from './colours.ts';
import { split } from './values.ts';

type Longhand = readonly [property: string, value: string];

export const SIDES = ['top', 'right', 'bottom', 'left'] as const;

const FONT_SIZE = /^(?:[\d.]+[a-z%]+|0|(?:x+-)?(?:small|large)r?|smaller|medium)(?:\/|$)/i;

function fontParts(value: string): Longhand[] | undefined {
  const words = split(value.replace(/\s*\/\s*/, '/'));
  const at = words.findIndex((word) => FONT_SIZE.test(word));
  if (at < 0 || at === words.length - 1) return undefined;
  const [size, lineHeight = 'normal'] = words[at].split('/');
  const before = (pattern: RegExp) => words.slice(0, at).find((word) => pattern.test(word)) ?? 'normal';
  return [
    ['font-style', before(/^(italic|oblique)$/)],
    ['font-variant', before(/^small-caps$/)],
    ['font-weight', before(/^(bold|bolder|lighter|\d+)$/)],
    ['font-stretch', before(/(condensed|expanded)$/)],
    ['font-size', size],
    ['line-height', lineHeight],
    ['font-family', words.slice(at + 1).join(' ')],
  ];
}

function borderParts(sides: readonly string[], value: string): Longhand[] {
  const words = split(value);
  const isDrawn = words.some((word) => /^(solid|dashed|dotted|double|groove|ridge|inset|outset)$/.test(word));
  const width = isDrawn ? (words.find((word) => /^[\d.]/.test(word)) ?? '1px') : '0';
  return sides.flatMap((side): Longhand[] => [
    [`border-${side}-width`, width],
    [`border-${side}-color`, words.find(isColour) ?? 'currentcolor'],
  ]);
}

/** The properties that a declaration sets, for those shorthands whose parts are read here. */
export function longhandsOf(property: string, value: string): Longhand[] {
  const border = /^border(?:-(top|right|bottom|left))?$/.exec(property);
  if (border) return borderParts(border[1] ? [border[1]] : SIDES, value);
  if (property === 'margin' || property === 'padding') {
    const [top, right = top, bottom = top, left = right] = split(value);
    return [top, right, bottom, left].map((length = '0', i) => [`${property}-${SIDES[i]}`, length]);
  }
  if (property === 'background') {
    const words = split(value, /[\s,]/);
    return [
      ['background-color', words.findLast(isColour) ?? 'transparent'],
      ['background-image', words.filter((word) => /^(url|[\w-]+gradient)\(/i.test(word)).join() || 'none'],
    ];
  }
  if (property === 'marker') return ['start', 'mid', 'end'].map((place) => [`marker-${place}`, value]);
  return (
    (property === 'font' && fontParts(value)) || [[property.replace(/^-webkit-(?=transform)/, ''), value]]
  );
}

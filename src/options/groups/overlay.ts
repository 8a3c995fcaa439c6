import { extent, length } from '../length.ts';
import type { Parameters } from '../parameter.ts';
import { side } from '../position.ts';
import { custom, decimal, fold, type Numeric, point, text, type Value } from '../value.ts';

const placement = custom(
  'a side or corner (center, top, bottom-right and so on), tile, or whole pixels, x,y',
  '20,20',
  (typed) => {
    if (fold(typed) === 'tile') return 'tile' as const;
    const offset = point('120,80').parse(typed);
    if (offset)
      return Number.isInteger(offset.x) && Number.isInteger(offset.y) ? { corner: offset } : undefined;
    const anchor = side.parse(typed);
    return anchor && { anchor };
  },
);

const opacity: Value<number, Numeric> = {
  ...decimal(0, 1),
  expects: 'a number from 0 to 1, or a percentage such as 50%',
  parse(typed) {
    if (!typed.endsWith('%')) return decimal(0, 1).parse(typed);
    const percent = decimal(0, 100).parse(typed.slice(0, -1));
    return percent && percent / 100;
  },
};

export const OVERLAY_PARAMETERS = {
  overlay: {
    summary:
      'A second image to paste over the result: a URL, a `data:` URL or a path in the origin. A file part of this name does too.',
    value: text('a URL or a path'),
  },
  overlayAt: {
    summary:
      'Where the overlay goes: its top left corner in output pixels, a side or corner of the picture, or `tile` to repeat it.',
    value: placement,
    default: '0,0',
  },
  overlayWidth: {
    summary:
      "The overlay's width, in pixels or as a percentage of the picture's. It keeps its ratio, and an SVG is drawn at that size.",
    value: extent('20%'),
  },
  overlayMargin: {
    summary:
      'The distance from the sides that `overlayAt` names, or between tiles, in pixels or as a percentage of the width.',
    value: length('3%'),
  },
  overlayOpacity: { summary: "Multiplies the overlay's own alpha.", value: opacity, default: '1' },
} as const satisfies Parameters;

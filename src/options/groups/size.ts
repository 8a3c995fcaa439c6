import type { Crop } from '../../geometry/fit-rule.ts';
import type { Length } from '../../geometry/length.ts';
import { length, MOST_PIXELS, parsePercentage } from '../length.ts';
import type { Parameters } from '../parameter.ts';
import { position } from '../position.ts';
import {
  boolean,
  choice,
  custom,
  decimal,
  fold,
  inPixels,
  integer,
  type Numeric,
  notASwitch,
  parseNumbers,
  positive,
  type Truth,
  type Value,
  withUnit,
} from '../value.ts';

const percent: Value<number, Numeric> = {
  ...withUnit(positive(), /%/),
  warning: (text) =>
    Number(text) > 0 && Number(text) < 1
      ? `percent=${Number(text)} is less than a hundredth of the size: for that fraction, give percent=${Number((100 * Number(text)).toPrecision(12))}.`
      : undefined,
};

/** Pixels, or a percentage of the source's. */
const outputSide: Value<Length, Numeric | 'auto'> = {
  expects: 'a whole number from 1, a percentage, or 0 to follow the other side',
  schema: integer(0).schema,
  parse(text) {
    if (fold(text) === 'auto') return 0;
    const share = fold(text).endsWith('%') ? percent.parse(text) : undefined;
    return share ? { percent: share } : inPixels(integer(0)).parse(text);
  },
};

const FIELDS = ['x', 'y', 'width', 'height'] as const;

function parseCrop(text: string): Crop | undefined {
  const parts = fold(text).split(',');
  const [x, y, width, height] =
    parseNumbers(parts.map((part) => part.replace(/(%|px)\s*$/, '')).join(), 4) ?? [];
  const percentages = FIELDS.filter((_, i) => parts[i]?.includes('%'));
  return width > 0 && height > 0
    ? { x, y, width, height, ...(percentages.length > 0 && { percentages }) }
    : undefined;
}

const region: Value<Crop> = {
  ...custom('x,y,width,height with a width and height above 0', '10,20,300,200', parseCrop),
  warning(text) {
    const numbers = parseNumbers(text, 4) ?? [];
    if (numbers.some((number) => number > 1 || number < 0) || numbers.every(Number.isInteger))
      return undefined;
    const meant = numbers.map((fraction) => `${Number((100 * fraction).toPrecision(12))}%`);
    return `crop is in pixels, so this is no more than one: for fractions of the picture, give crop=${meant}.`;
  },
};

const ratio = custom('width:height or a decimal, from 0.001 to 1000', '16:9', (text) => {
  const pair = fold(text).replace(/[:/x×]/, ',');
  const [across, down = 1] = parseNumbers(pair, 1) ?? parseNumbers(pair, 2) ?? [];
  return down > 0 && across / down >= 0.001 && across / down <= 1000 ? across / down : undefined;
});

/** Enough for a JPEG's noise in a flat border. */
export const USUAL_TOLERANCE = 10;

const trim: Value<number | false, Truth | Numeric> = {
  expects: 'true, false, or a tolerance from 0 to 255',
  schema: { oneOf: [boolean.schema, decimal(0, 255).schema] },
  flag: true,
  parse: (text) => decimal(0, 255).parse(text) ?? (boolean.parse(text) && USUAL_TOLERANCE),
};

const sides = custom('one to four whole numbers or percentages, as in CSS', '10,20', (text) => {
  const parts = fold(text)
    .replace(/ %/g, '%')
    .split(/[\s,]+/);
  const lengths = parts.flatMap((part) => parsePercentage(part) ?? integer(0, MOST_PIXELS).parse(part) ?? []);
  const [top, right = top, bottom = top, left = right] = lengths;
  return parts.length <= 4 && lengths.length === parts.length ? { top, right, bottom, left } : undefined;
});

const corner = length('12');

const radius: Value<Length | 'max', Numeric | 'max'> = {
  expects: `max, or ${corner.expects}`,
  schema: { type: 'string', examples: ['12', '5%', 'max'] },
  parse: (text) => (fold(text) === 'max' ? 'max' : corner.parse(text)),
};

export const SIZE_PARAMETERS = {
  width: {
    aliases: ['w'],
    summary: "Output width in pixels, before rotation. Given alone, the height keeps the source's ratio.",
    value: outputSide,
  },
  height: {
    aliases: ['h'],
    summary: "Output height in pixels, before rotation. Given alone, the width keeps the source's ratio.",
    value: outputSide,
  },
  percent: {
    aliases: ['pct'],
    summary:
      'Scales both sides: 200 doubles them, 70.71 halves the pixel count. Not with `width` or `height`.',
    value: percent,
  },
  thumbnail: {
    summary: 'Fits inside a square of that side. Not with `width`, `height` or `percent`.',
    value: inPixels(integer(1)),
  },
  ratio: {
    aliases: ['ar'],
    summary:
      "The output's shape. With one side it gives the other, and with none the largest such crop. `fit` is then `cover` unless it is given.",
    value: ratio,
  },
  fit: {
    summary:
      'With both sides: `fill` stretches; `inside` and `outside` keep the ratio; `cover` trims to the box; `contain` pads to it with `background`.',
    value: choice(['fill', 'inside', 'outside', 'cover', 'contain'], {
      crop: 'cover',
      pad: 'contain',
      stretch: 'fill',
    }),
    default: 'fill',
  },
  position: {
    summary:
      'What `cover` keeps, and where `contain` puts the picture. `attention` finds the most striking part, and `face` keeps faces, or else that part.',
    value: position,
    default: 'center',
  },
  faceZoom: {
    summary: 'With `position=face`: 0 is the widest crop, and 1 is the largest head and little more.',
    value: decimal(0, 1),
    default: '0',
  },
  crop: {
    summary:
      'A rectangle in source pixels or percentages, taken before resizing. It may cut through pixels. With `p=hw` it may cross the seam.',
    value: region,
  },
  trim: {
    summary: `Removes a border of one colour, or of transparency, before \`crop\`. A number is the tolerance in 8-bit levels, which is otherwise ${USUAL_TOLERANCE}.`,
    value: trim,
  },
  padding: {
    summary: 'Adds `background` around the result, in output pixels or as a percentage of its width.',
    value: inPixels(sides),
  },
  radius: {
    summary:
      'Rounds the corners, by pixels or a percentage of the width. `max` makes a circle or a pill. They are transparent, or `background` where the format has no alpha.',
    value: notASwitch(radius, 'radius', 'max'),
  },
  dpr: {
    summary:
      'Multiplies `width` and `height`, and the pixels of `radius`, `overlayWidth`, `overlayMargin`, `textSize` and `textMargin`.',
    value: withUnit(positive(100), /x/),
    default: '1',
  },
  enlarge: { summary: 'Whether a small source may be made larger.', value: boolean, default: 'true' },
} as const satisfies Parameters;

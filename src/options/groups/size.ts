import type { Region } from '../../metadata/geometry.ts';
import type { Parameters } from '../parameter.ts';
import { position } from '../position.ts';
import { boolean, choice, custom, integer, parseNumbers, positive, type Value } from '../value.ts';

const percent: Value<number> = { ...positive(), parse: (text) => positive().parse(text.replace(/%$/, '')) };

const region = custom(
  'x,y,width,height with a width and height above 0',
  '10,20,300,200',
  (text): Region | undefined => {
    const [x, y, width, height] = parseNumbers(text, 4) ?? [];
    return width > 0 && height > 0 ? { x, y, width, height } : undefined;
  },
);

export const SIZE_PARAMETERS = {
  width: {
    aliases: ['w'],
    summary: "Output width in pixels, before rotation. Given alone, the height keeps the source's ratio.",
    value: integer(1),
  },
  height: {
    aliases: ['h'],
    summary: "Output height in pixels, before rotation. Given alone, the width keeps the source's ratio.",
    value: integer(1),
  },
  percent: {
    aliases: ['pct'],
    summary:
      'Scales both sides: 200 doubles them, 70.71 halves the pixel count. Not with `width` or `height`.',
    value: percent,
  },
  thumbnail: {
    summary: 'Fits inside a square of that side. Not with `width`, `height` or `percent`.',
    value: integer(1),
  },
  fit: {
    summary:
      'With both sides: `fill` stretches; `inside` and `outside` keep the ratio; `cover` trims to the box; `contain` pads to it with `background`.',
    value: choice(['fill', 'inside', 'outside', 'cover', 'contain']),
    default: 'fill',
  },
  position: {
    summary:
      'What `cover` keeps, and where `contain` puts the picture. `attention` finds the most striking part.',
    value: position,
    default: 'center',
  },
  crop: {
    summary:
      'A rectangle in source pixels, taken before resizing. Fractions are allowed. With `p=hw` it may cross the seam.',
    value: region,
  },
  dpr: { summary: 'Multiplies `width` and `height`.', value: positive(100), default: '1' },
  enlarge: { summary: 'Whether a small source may be made larger.', value: boolean, default: 'true' },
} satisfies Parameters;

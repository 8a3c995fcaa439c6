import type { Region } from '../../metadata/geometry.ts';
import type { Parameters } from '../parameter.ts';
import { position } from '../position.ts';
import { boolean, choice, custom, decimal, integer, parseNumbers, positive } from '../value.ts';

const region = custom(
  'x,y,width,height with a width and height above 0',
  '10,20,300,200',
  (text): Region | undefined => {
    const [x, y, width, height] = parseNumbers(text, 4) ?? [];
    return width > 0 && height > 0 ? { x, y, width, height } : undefined;
  },
);

const sigma = decimal(0, 1000);

export const WEB_PARAMETERS = {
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
  page: {
    summary: 'A page or frame, from 1. Without it, an animation stays animated in GIF and WebP.',
    value: integer(1),
  },
  blur: { summary: 'Gaussian blur: sigma in output pixels.', value: sigma },
  sharpen: { summary: 'Unsharp mask: sigma in output pixels.', value: sigma },
  maxBytes: {
    summary:
      'Picks the highest quality whose file fits: up to `quality` if that is given, and else up to 100.',
    value: integer(1),
  },
  progressive: { summary: 'Progressive JPEG, or interlaced PNG and GIF.', value: boolean, default: 'false' },
  lossless: { summary: 'Lossless WebP, AVIF or JPEG 2000.', value: boolean, default: 'false' },
  subsampling: {
    summary: 'Colour resolution. The default is `4:2:0` in JPEG and `4:4:4` in AVIF.',
    value: choice(['4:2:0', '4:4:4'], { 420: '4:2:0', 444: '4:4:4' }),
  },
} satisfies Parameters;

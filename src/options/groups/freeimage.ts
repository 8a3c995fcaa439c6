import type { Parameters } from '../parameter.ts';
import { choice, integer } from '../value.ts';

export const FREEIMAGE_PARAMETERS = {
  thumbnail: {
    summary: 'Fits inside a square of that side. Not with `width`, `height` or `percent`.',
    value: integer(1),
  },
  flip: {
    summary: 'Mirrors left to right (`h`), top to bottom (`v`) or both.',
    value: choice(['h', 'v', 'hv'], { vh: 'hv' }),
  },
} satisfies Parameters;

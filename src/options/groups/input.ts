import type { Parameters } from '../parameter.ts';
import { parseRawFormat } from '../raw-format.ts';
import { custom, integer } from '../value.ts';

export const INPUT_PARAMETERS = {
  page: {
    summary: 'A page or frame, from 1. Without it, an animation stays animated in APNG, GIF and WebP.',
    value: integer(1),
  },
  raw: {
    summary:
      'Describes an input of bare samples: size, channels and sample type, then perhaps `be`, `bottom-up`, `pitch=`, `offset=` or `masks=`.',
    value: custom('a size, channels and a sample type', '640x480,rgb,uint16', parseRawFormat),
  },
} as const satisfies Parameters;

import { DITHERS } from '../../operations/dither.ts';
import type { Parameters } from '../parameter.ts';
import { boolean, choice, integer, point } from '../value.ts';

export const QUALITY_PARAMETERS = {
  linear: {
    summary: 'Filters in linear light, so that fine bright detail keeps its brightness.',
    value: boolean,
    default: 'false',
  },
  depth: {
    summary: 'Significant bits a sample in the output, spread over its full range.',
    value: integer(1, 16),
  },
  dither: {
    summary: 'Applies wherever precision is dropped. `fs` is Floyd–Steinberg.',
    value: choice(DITHERS),
    default: 'none',
  },
  shift: {
    summary: 'Moves the picture right and down by that many source pixels. With `p=hw` it turns a panorama.',
    value: point('0.5,0'),
  },
  preshrink: {
    summary:
      'Lets the JPEG decoder do part of a large reduction. It never does with `panorama`, `linear`, another `kernel` or 16-bit output.',
    value: boolean,
    default: 'true',
  },
} satisfies Parameters;

import { ANALYSIS_PARAMETERS } from './analysis.ts';
import { CANVAS_PARAMETERS } from './canvas.ts';
import { PICTURE_PARAMETERS } from './picture.ts';
import { REPLY_PARAMETERS, SOURCE_PARAMETERS } from './request.ts';
import { BUNDLE_PARAMETERS, VARIANT_PARAMETERS } from './variants.ts';

/** Each route takes some of these. */
export const ALL_GROUPS = [
  PICTURE_PARAMETERS,
  ANALYSIS_PARAMETERS,
  CANVAS_PARAMETERS,
  SOURCE_PARAMETERS,
  REPLY_PARAMETERS,
  VARIANT_PARAMETERS,
  BUNDLE_PARAMETERS,
];

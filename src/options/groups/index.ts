import { ANALYSIS_PARAMETERS } from './analysis.ts';
import { CANVAS_PARAMETERS } from './canvas.ts';
import { FREEIMAGE_PARAMETERS } from './freeimage.ts';
import { QUALITY_PARAMETERS } from './quality.ts';
import { REPLY_PARAMETERS, SOURCE_PARAMETERS } from './request.ts';
import { SIZIMG_PARAMETERS } from './sizimg.ts';
import { WEB_PARAMETERS } from './web.ts';

/** Each route takes some of these. */
export const ALL_GROUPS = [
  SIZIMG_PARAMETERS,
  QUALITY_PARAMETERS,
  WEB_PARAMETERS,
  FREEIMAGE_PARAMETERS,
  ANALYSIS_PARAMETERS,
  CANVAS_PARAMETERS,
  SOURCE_PARAMETERS,
  REPLY_PARAMETERS,
];

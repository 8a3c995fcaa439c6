import { COLOUR_PARAMETERS } from './colour.ts';
import { FILTER_PARAMETERS } from './filter.ts';
import { INPUT_PARAMETERS } from './input.ts';
import { OUTPUT_PARAMETERS } from './output.ts';
import { OVERLAY_PARAMETERS } from './overlay.ts';
import { PANORAMA_PARAMETERS } from './panorama.ts';
import { SIZE_PARAMETERS } from './size.ts';
import { TEXT_PARAMETERS } from './text.ts';
import { TURN_PARAMETERS } from './turn.ts';

/** The parameters that decide the picture, under their headings in the docs and the help. */
export const PICTURE_GROUPS = {
  Size: SIZE_PARAMETERS,
  Output: OUTPUT_PARAMETERS,
  Panoramas: PANORAMA_PARAMETERS,
  Filtering: FILTER_PARAMETERS,
  Turning: TURN_PARAMETERS,
  Colour: COLOUR_PARAMETERS,
  Overlay: OVERLAY_PARAMETERS,
  Text: TEXT_PARAMETERS,
  Input: INPUT_PARAMETERS,
};

export const PICTURE_PARAMETERS = {
  ...SIZE_PARAMETERS,
  ...OUTPUT_PARAMETERS,
  ...PANORAMA_PARAMETERS,
  ...FILTER_PARAMETERS,
  ...TURN_PARAMETERS,
  ...COLOUR_PARAMETERS,
  ...OVERLAY_PARAMETERS,
  ...TEXT_PARAMETERS,
  ...INPUT_PARAMETERS,
};

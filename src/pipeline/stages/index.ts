import type { Stage } from '../stage.ts';
import { blurStage, sharpenStage } from './blur.ts';
import { colourStage, lightStage } from './colour.ts';
import { flattenStage } from './flatten.ts';
import { overlayStage } from './overlay.ts';
import { padStage } from './pad.ts';
import { layoutStage, paletteStage } from './reduce.ts';
import { greyStage, toneStage } from './tone.ts';
import { angleStage, turnStage } from './turn.ts';

/** In order, from a resampled frame to one that a writer takes. */
export const STAGES: readonly Stage[] = [
  colourStage,
  padStage,
  sharpenStage,
  blurStage,
  turnStage,
  angleStage,
  overlayStage,
  toneStage,
  greyStage,
  flattenStage,
  paletteStage,
  layoutStage,
  lightStage,
];

/** Those that make no new colours. */
export const COLOUR_KEEPING_STAGES: readonly Stage[] = [turnStage, layoutStage];

/** Those that move pixels or cover them, which a gain map has to follow. */
export const GAIN_MAP_STAGES: readonly Stage[] = [padStage, blurStage, turnStage, angleStage, overlayStage];

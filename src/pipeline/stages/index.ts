import type { Stage } from '../stage.ts';
import { blurStage, pixelateStage, sharpenStage } from './blur.ts';
import { colourStage, lightStage } from './colour.ts';
import { flattenStage } from './flatten.ts';
import { overlayStage } from './overlay.ts';
import { canvasStage, paddingStage } from './pad.ts';
import { paintColoursStage, paintIndicesStage } from './paint.ts';
import { layoutStage, paletteStage } from './reduce.ts';
import { reprojectStage, uncoveredStage } from './reproject.ts';
import { greyStage, saturationStage, toneStage } from './tone.ts';
import { angleStage, turnStage } from './turn.ts';
import { watermarkStage } from './watermark.ts';

/** Those that make a picture in sRGB of a sphere. */
export const SPHERE_STAGES: readonly Stage[] = [reprojectStage, colourStage, uncoveredStage];

/** In order, from a resampled frame to one that a writer takes. */
export const STAGES: readonly Stage[] = [
  ...SPHERE_STAGES,
  canvasStage,
  sharpenStage,
  blurStage,
  turnStage,
  angleStage,
  pixelateStage,
  overlayStage,
  toneStage,
  saturationStage,
  greyStage,
  paddingStage,
  watermarkStage,
  paintColoursStage,
  flattenStage,
  paletteStage,
  paintIndicesStage,
  layoutStage,
  lightStage,
];

/** Those that make no new colours. */
export const COLOUR_KEEPING_STAGES: readonly Stage[] = [turnStage, layoutStage];

/** Those that move pixels or cover them, which a gain map has to follow. */
export const GAIN_MAP_STAGES: readonly Stage[] = [
  reprojectStage,
  uncoveredStage,
  canvasStage,
  blurStage,
  turnStage,
  angleStage,
  pixelateStage,
  overlayStage,
  paddingStage,
  watermarkStage,
];

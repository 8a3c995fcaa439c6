import { convertingColours } from '../colour/to-profile.ts';
import { rotating } from '../operations/angle.ts';
import { blurring, sharpening } from '../operations/blur.ts';
import { captioning } from '../operations/caption.ts';
import { greying } from '../operations/channels.ts';
import type { Operation, Scene } from '../operations/operation.ts';
import { overlaying } from '../operations/overlay.ts';
import { containing, padding } from '../operations/pad.ts';
import { paintingColours, paintingIndices } from '../operations/paint.ts';
import { pixelating } from '../operations/pixelate.ts';
import { fillingUncovered, reprojecting } from '../operations/reproject.ts';
import { rounding } from '../operations/round.ts';
import { saturating } from '../operations/saturate.ts';
import { toning } from '../operations/tone.ts';
import { turning } from '../operations/turn.ts';
import type { Options } from '../options/options.ts';
import { convertingToLight, flattening, layingOut } from './finish/layout.ts';
import { indexing } from './finish/palette.ts';
import type { Target } from './finish/target.ts';

/** The operations that make the picture, in the order in which they follow the core. They know nothing of formats. */
export const EDITS: readonly Operation<Options>[] = [
  reprojecting,
  convertingColours,
  fillingUncovered,
  containing,
  sharpening,
  blurring,
  turning,
  rotating,
  pixelating,
  overlaying({ onTop: false }),
  toning,
  saturating,
  greying,
  padding,
  overlaying({ onTop: true }),
  captioning,
  rounding,
  paintingColours,
];

/** The operations that then bring the picture into the layout that its writer takes. */
export const FINISHES: readonly Operation<Options, Scene & Target>[] = [
  flattening,
  indexing,
  paintingIndices,
  layingOut,
  convertingToLight,
];

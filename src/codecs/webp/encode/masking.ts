import type { Size } from '../../../base/raster.ts';
import type { EncoderArena } from './loops.ts';
import { ACTIVITY_FIELDS } from './loops.ts';
import type { FramePlane } from './planes.ts';

// Detail hides errors, so a busy macroblock can take a larger step than a smooth one. The numbers here gave the fewest
// bytes for equal scores in butteraugli and SSIMULACRA 2, by the method in docs/quality.md.

/** Added to each block's deviation, so that a flat one does not count as endlessly sensitive. */
const FLOOR = 2;
/** The activity and the brightness at which a macroblock takes the frame's own step. */
const USUAL_ACTIVITY = 6;
const USUAL_BRIGHTNESS = 140;
const BLACK_BRIGHTNESS = 20;
/**
 * The step follows these powers of the harmonic and the arithmetic mean of the blocks' deviations. The first is low as
 * soon as one block is smooth, as beside an edge, where errors show.
 */
const HARMONIC_POWER = 0.2;
const ARITHMETIC_POWER = 0.2;
/** Dark areas get a slightly smaller step. */
const BRIGHTNESS_POWER = 0.08;
/** How much of the frame's mean is taken out again, so that a quality means about what it does in libwebp. */
const EVENING = 0.6;

/** For each macroblock, the logarithm of the step that it can take over the frame's own. `hidden` ones do not count. */
export function measureMasking(
  arena: EncoderArena,
  luma: FramePlane,
  { width: across, height: down }: Size,
  hidden?: Uint8Array,
): Float32Array {
  const rowBytes = 4 * ACTIVITY_FIELDS * across;
  const start = arena.allocate(down * rowBytes);
  for (let row = 0; row < down; row++)
    arena.loops.measureActivity(luma.rowAt(row), luma.pitch, across, FLOOR, start + row * rowBytes);
  const activity = new Float32Array(arena.bytes.buffer, start);
  const masking = new Float32Array(across * down);
  let sum = 0;
  let shown = 0;
  for (let i = 0, at = 0; i < masking.length; i++, at += ACTIVITY_FIELDS) {
    if (hidden?.[i]) continue;
    masking[i] =
      HARMONIC_POWER * Math.log(activity[at] / USUAL_ACTIVITY) +
      ARITHMETIC_POWER * Math.log(activity[at + 1] / USUAL_ACTIVITY) +
      BRIGHTNESS_POWER * Math.log((activity[at + 2] + BLACK_BRIGHTNESS) / USUAL_BRIGHTNESS);
    sum += masking[i];
    shown++;
  }
  const excess = (EVENING * sum) / Math.max(1, shown);
  for (let i = 0; i < masking.length; i++) masking[i] -= excess;
  return masking;
}

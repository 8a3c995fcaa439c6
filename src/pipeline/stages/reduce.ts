import { LAYOUTS } from '../../base/layout.ts';
import { withChannels, withSampleType } from '../../operations/convert.ts';
import { toGreyRamp } from '../../operations/grey-ramp.ts';
import { reduceDepth } from '../../operations/reduce-depth.ts';
import { toPalette } from '../../operations/to-palette.ts';
import type { Stage } from '../stage.ts';

/** Brings a frame to exactly the writer's layout. */
export const reduceStage: Stage = ({ options: { depth = 16, dither }, plan: { layout, format } }) => {
  const { channels, type, indexBits, packedBits } = LAYOUTS[layout];
  if (indexBits === 1) return (frame) => toGreyRamp(frame, 1, dither);
  if (indexBits) {
    const alpha = format.writer.paletteAlpha ?? 'none';
    return (frame) =>
      toPalette(reduceDepth(frame, { type: 'uint8', bits: depth, dither }), {
        colours: 2 ** indexBits,
        quantizer: 'wu',
        dither,
        alpha,
      });
  }
  if (type === 'float32') return (frame) => withSampleType(withChannels(frame, channels), type);
  const bits = packedBits?.map((most) => Math.min(most, depth)) ?? depth;
  return (frame) => reduceDepth(withChannels(frame, channels), { type, bits, dither });
};

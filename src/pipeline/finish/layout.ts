import type { Layout } from '../../base/layout.ts';
import { LAYOUTS } from '../../base/layout.ts';
import type { Raster } from '../../base/raster.ts';
import { hasAlpha } from '../../base/raster.ts';
import { srgbToLight } from '../../colour/light.ts';
import { withChannels, withSampleType } from '../../operations/convert.ts';
import type { Dither } from '../../operations/dither.ts';
import { flatten } from '../../operations/flatten.ts';
import type { Operation } from '../../operations/operation.ts';
import { reduceDepth } from '../../operations/reduce-depth.ts';
import { fromPalette } from '../../operations/to-palette.ts';
import type { Options } from '../../options/options.ts';
import { dropsAlpha } from '../plan/colours.ts';
import { flattened } from '../plan/content.ts';
import { keepsAlpha } from '../plan/layout.ts';
import type { Target } from './target.ts';

/** Lays the picture over `background` where the output has no alpha. */
export const flattening: Operation<Options, Target> = (input, options, { layout, writer }) => {
  if (!input.edited && !hasAlpha(input.channels)) return undefined;
  if (keepsAlpha(layout, writer) && !dropsAlpha(options)) return undefined;
  return {
    access: 'row',
    changes: flattened(input, options),
    run: (frame) => flatten(frame, options.background),
  };
};

/** Gives exactly what a writer takes for the layout. For a palette layout, the raster must be indexed already. */
export function inLayout(raster: Raster, layout: Layout, dither: Dither, depth?: number): Raster {
  const { channels, type, indexBits, packedBits } = LAYOUTS[layout];
  if (indexBits) return raster;
  const frame = withChannels(fromPalette(raster), channels);
  if (type === 'float32') {
    return withSampleType(depth ? reduceDepth(frame, { type: 'uint16', bits: depth, dither }) : frame, type);
  }
  const most = depth ?? 16;
  return reduceDepth(frame, { type, bits: packedBits?.map((bits) => Math.min(bits, most)) ?? most, dither });
}

export const layingOut: Operation<Options, Target> = (input, { depth, dither }, { layout }) => {
  const { channels, type, packedBits, indexBits } = LAYOUTS[layout];
  if (!input.edited && channels === input.channels && type === input.type && !packedBits && !depth)
    return undefined;
  return {
    // A dither depends on where a row lies, and an indexed frame passes through whole, with its palette.
    access: dither === 'none' && !indexBits ? 'row' : 'frame',
    changes: { channels, type },
    keepsColours: true,
    // Dithering a palette's colours again would multiply them.
    run: (frame) => inLayout(frame, layout, frame.palette ? 'none' : dither, depth),
  };
};

export const convertingToLight: Operation<unknown, Target> = (_input, _options, { writer, holdsLight }) =>
  writer.linearLight && !holdsLight
    ? { access: 'row', changes: { type: 'float32' }, run: srgbToLight }
    : undefined;

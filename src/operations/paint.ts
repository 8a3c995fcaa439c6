import { invalidParameter } from '../base/errors.ts';
import { type Channels, type Colour, type Raster, sampleTypeOf } from '../base/raster.ts';
import { channelsWith, pixelOf, withChannels } from './convert.ts';
import type { Operation } from './operation.ts';

export interface Dot {
  readonly x: number;
  readonly y: number;
  /** A colour, or an index into the palette. */
  readonly ink: Colour | number;
}

export const isIndexed = ({ ink }: Dot): boolean => typeof ink === 'number';

export const coloursOf = (dots: readonly Dot[] = []): Colour[] =>
  dots.flatMap(({ ink }) => (typeof ink === 'number' ? [] : [ink]));

const paintedChannels = (channels: Channels, dots?: readonly Dot[]): Channels =>
  coloursOf(dots).reduce(channelsWith, channels);

/** Replaces pixels, alpha included. Indices need an indexed raster, and colours any other. */
export function paint(raster: Raster, dots: readonly Dot[]): Raster {
  const { width, height, palette = [] } = raster;
  const wide = withChannels(raster, paintedChannels(raster.channels, dots));
  const { channels } = wide;
  const data = wide === raster ? raster.data.slice() : wide.data;
  for (const { x, y, ink } of dots) {
    if (x >= width || y >= height)
      throw invalidParameter(
        `paint has ${x},${y}, which is outside the result of ${width} by ${height} pixels.`,
      );
    if (typeof ink === 'number' && ink >= palette.length)
      throw invalidParameter(
        `paint has @${ink}, and the result's palette has ${palette.length} entries. To choose them, give palette.`,
      );
    data.set(
      typeof ink === 'number' ? [ink] : pixelOf(ink, channels, sampleTypeOf(data)).data,
      (y * width + x) * channels,
    );
  }
  return { ...wide, data };
}

/** Of two dots on one pixel the later wins, even if one has a colour and the other an index. */
const lastOnEachPixel = (dots: readonly Dot[]): Dot[] => [
  ...new Map(dots.map((dot) => [`${dot.x},${dot.y}`, dot])).values(),
];

const painting =
  (indexed: boolean): Operation<{ paint?: readonly Dot[] }> =>
  ({ channels }, { paint: all = [] }) => {
    const isOwn = (dot: Dot) => isIndexed(dot) === indexed;
    if (!all.some(isOwn)) return undefined;
    const dots = lastOnEachPixel(all).filter(isOwn);
    return {
      access: 'frame',
      changes: { channels: paintedChannels(channels, all.filter(isOwn)), hasSrgbColours: true },
      run: (frame) => paint(frame, dots),
    };
  };

/** Colours are painted before a palette is chosen, and indices after. */
export const paintingColours = painting(false);
export const paintingIndices = painting(true);

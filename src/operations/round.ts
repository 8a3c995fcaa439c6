import type { Raster, Size } from '../base/raster.ts';
import { channelsFor, hasAlpha, isGrey } from '../base/raster.ts';
import type { Length } from '../geometry/length.ts';
import { pixelsOf } from '../geometry/length.ts';
import { withChannels } from './convert.ts';
import { flatten } from './flatten.ts';
import type { Operation } from './operation.ts';

export interface RoundOptions {
  readonly radius?: Length | 'max';
}

/** The corners' radius in pixels, which is at most half of the shorter side. */
export const radiusOf = ({ radius = 0 }: RoundOptions, picture: Size, dpr: number): number =>
  Math.min(
    radius === 'max' ? Infinity : pixelsOf(radius, picture, dpr),
    picture.width / 2,
    picture.height / 2,
  );

/** The area of a disc about the origin that lies in the rectangle from there to `x`, `y`, both within the radius. */
function discArea(x: number, y: number, radius: number): number {
  const crossing = Math.sqrt(radius ** 2 - y ** 2);
  if (x <= crossing) return x * y;
  const underArc = (at: number) =>
    (at * Math.sqrt(radius ** 2 - at ** 2) + radius ** 2 * Math.asin(at / radius)) / 2;
  return crossing * y + underArc(x) - underArc(crossing);
}

/** The exact share of a pixel, counted from a corner, that rounding this corner cuts away. */
function shareCut(column: number, row: number, radius: number): number {
  const outside = (fromSide: number, fromTop: number) => {
    const x = Math.max(0, radius - fromSide);
    const y = Math.max(0, radius - fromTop);
    return x * y - discArea(x, y, radius);
  };
  return (
    outside(column, row) - outside(column + 1, row) - outside(column, row + 1) + outside(column + 1, row + 1)
  );
}

/** Makes the corners transparent, by multiplying each pixel's alpha by the share of it that stays. */
export function roundCorners(raster: Raster, radius: number): Raster {
  const result = hasAlpha(raster.channels)
    ? { ...raster, data: raster.data.slice() }
    : withChannels(raster, channelsFor(isGrey(raster.channels), true));
  const { data, width, height, channels } = result;
  const half = data instanceof Float32Array ? 0 : 0.5;
  const keep = (x: number, y: number, share: number) => {
    const at = (y * width + x + 1) * channels - 1;
    data[at] = data[at] * share + half;
  };
  for (let row = 0; row < radius; row++) {
    const bottom = height - 1 - row;
    for (let column = 0; column < radius; column++) {
      const right = width - 1 - column;
      const [across, down] = [radius - column, radius - row];
      if (across ** 2 + down ** 2 <= radius ** 2) break;
      const isOutside = Math.max(0, across - 1) ** 2 + Math.max(0, down - 1) ** 2 >= radius ** 2;
      // The middle column or row of a picture with odd sides is cut from both corners.
      const corners = (right === column ? 2 : 1) * (bottom === row ? 2 : 1);
      const share = isOutside ? 0 : Math.max(0, 1 - corners * shareCut(column, row, radius));
      keep(column, row, share);
      if (right !== column) keep(right, row, share);
      if (bottom !== row) keep(column, bottom, share);
      if (corners === 1) keep(right, bottom, share);
    }
  }
  return result;
}

export const rounding: Operation<RoundOptions> = (input, options, { dpr, silhouette }) => {
  const radius = radiusOf(options, input, dpr);
  if (radius === 0) return undefined;
  return {
    access: 'frame',
    changes: { channels: channelsFor(isGrey(input.channels), true) },
    movesPixels: true,
    run: (frame) =>
      silhouette ? flatten(roundCorners(frame, radius), silhouette) : roundCorners(frame, radius),
  };
};

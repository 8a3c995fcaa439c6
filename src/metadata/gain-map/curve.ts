import type { Raster } from '../../base/raster.ts';

/** What one channel of a gain map means. Gains are in stops, and the offsets keep black from dividing by zero. */
export interface ChannelGain {
  readonly min: number;
  readonly max: number;
  readonly gamma: number;
  readonly offsetSdr: number;
  readonly offsetHdr: number;
}

/** How a gain map brightens an ordinary picture, in the terms that Ultra HDR and ISO 21496-1 share. */
export interface GainCurve {
  /** One for all colours, or three. */
  readonly channels: readonly ChannelGain[];
  /** The screen's headroom, in stops above white, at which the map starts to apply, and at which it applies in full. */
  readonly capacityMin: number;
  readonly capacityMax: number;
  /** The gains apply in the primaries of the map's own profile, and not in the picture's. */
  readonly inOwnColours?: boolean;
}

export interface GainMap {
  readonly curve: GainCurve;
  readonly raster: Raster;
  /** The profile of the HDR picture that the map leads to. It says nothing of the map's own samples. */
  readonly icc?: Uint8Array;
}

/** No screen has this many stops, and the fractions that the curve is written in can still hold the number. */
const MOST = 100;

/** A map that darkens an HDR picture is no use beside an ordinary one. */
export function ifUsable(curve: GainCurve): GainCurve | undefined {
  const { channels, capacityMin, capacityMax } = curve;
  const numbers = [capacityMin, capacityMax, ...channels.flatMap(Object.values)];
  const isSound =
    numbers.every((value) => Math.abs(value) <= MOST) &&
    channels.every(({ min, max, gamma }) => max >= min && gamma > 0);
  return isSound && capacityMin >= 0 && capacityMax > capacityMin ? curve : undefined;
}

/** The 8-bit level that changes nothing, or the nearest to it. */
export const neutralLevel = ({ min, max, gamma }: ChannelGain): number =>
  Math.round(255 * Math.min(1, Math.max(0, -min / (max - min) || 0)) ** gamma);

import { linearToSrgb } from '../resample/srgb.ts';

/** With this many steps, the curve rises by less than one level from step to step even at black, where it is steepest. */
const STEPS_PER_LEVEL = { 255: 64, 65535: 16 } as Readonly<Record<number, number>>;

const tables = new Map<number, Uint16Array>();

/** The sRGB level, from 0 to `white`, for even steps of linear light from 0 to 1. */
export function srgbLevels(white: number): Uint16Array {
  const steps = white * STEPS_PER_LEVEL[white];
  const table =
    tables.get(white) ??
    new Uint16Array(steps + 1).map((_, step) => linearToSrgb(step / steps) * white + 0.5);
  tables.set(white, table);
  return table;
}

/** Light outside sRGB is clipped. */
export function levelOf(light: number, levels: Uint16Array): number {
  const last = levels.length - 1;
  return levels[Math.min(last, Math.max(0, (light * last + 0.5) | 0))];
}

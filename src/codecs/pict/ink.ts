import { unsupported } from '../../base/errors.ts';
import type { Colour, Raster } from '../../base/raster.ts';
import { FORMAT } from './header.ts';
import type { Point } from './rect.ts';

/** QuickDraw's transfer modes. Adding 4 to one of the first four inverts the source; adding 8 changes nothing. */
export const MODE = {
  copy: 0,
  or: 1,
  xor: 2,
  clear: 3,
  /** Drawing that is meant for PostScript printers alone. */
  hidden: 23,
  blend: 32,
  addPin: 33,
  addOver: 34,
  subtractPin: 35,
  transparent: 36,
  max: 37,
  subtractOver: 38,
  min: 39,
  greyishText: 49,
  highlight: 50,
} as const;

const INVERTED = 4;
const PATTERN = 8;
const DITHERED = 64;

/** What a shape is painted with. */
export interface Ink {
  /** 8-bit RGB or RGBA, repeated in both directions from `origin`. */
  readonly tile: Raster;
  readonly origin: Point;
  readonly mode: number;
  /** What the tile's black and white stand for. */
  readonly fore: Colour;
  readonly back: Colour;
  /** The weight or the limit of an arithmetic mode. */
  readonly operand: Colour;
}

/** Gives a new sample of channel `c` from the tile's and the canvas's. */
export type Mix = (source: number, under: number, c: number) => number;

/** The mode without the flags that make no difference in full colour. */
export function plainMode(mode: number): number {
  const plain = mode & ~DITHERED;
  if (plain === MODE.greyishText) return MODE.or;
  return plain === MODE.hidden ? plain : plain & ~PATTERN;
}

/** Whether the tile's pixels reach the canvas as they are. */
export const copiesExactly = ({ mode, fore, back }: Ink): boolean =>
  plainMode(mode) === MODE.copy && [0, 1, 2].every((c) => fore[c] === 0 && back[c] === 255);

const between = (dark: number, light: number, level: number): number =>
  dark + ((light - dark) * level) / 255 + 0.5;

/** The Boolean modes act fully on black source pixels, not at all on white ones, and in proportion between. */
export function mixFor({ mode, fore, back, operand }: Ink): Mix {
  const coloured = (source: number, c: number): number => Math.floor(between(fore[c], back[c], source));
  const mixes: Record<number, Mix | undefined> = {
    [MODE.copy]: (source, _, c) => coloured(source, c),
    [MODE.or]: (source, under, c) => between(fore[c], under, source),
    [MODE.xor]: (source, under) => between(255 - under, under, source),
    [MODE.clear]: (source, under, c) => between(back[c], under, source),
    [MODE.blend]: (source, under, c) => between(under, coloured(source, c), operand[c]),
    [MODE.addPin]: (source, under, c) => Math.min(operand[c], under + coloured(source, c)),
    [MODE.addOver]: (source, under, c) => (under + coloured(source, c)) & 255,
    [MODE.subtractPin]: (source, under, c) => Math.max(operand[c], under - coloured(source, c)),
    [MODE.transparent]: (source, _, c) => coloured(source, c),
    [MODE.max]: (source, under, c) => Math.max(under, coloured(source, c)),
    [MODE.subtractOver]: (source, under, c) => (under - coloured(source, c)) & 255,
    [MODE.min]: (source, under, c) => Math.min(under, coloured(source, c)),
  };
  const plain = plainMode(mode);
  const inverted = plain < PATTERN && plain >= INVERTED;
  const mix = mixes[inverted ? plain - INVERTED : plain];
  if (!mix)
    throw unsupported(FORMAT, plain === MODE.highlight ? 'highlighting' : `drawing in transfer mode ${mode}`);
  return inverted ? (source, under, c) => mix(255 - source, under, c) : mix;
}

import type { Region, Size } from '../../../base/raster.ts';
import { lengthOf } from '../css/values.ts';
import { createItem, type Item, inherited, own } from '../tree.ts';

/** Something that has been laid out, with its top left corner at the origin. */
export interface Box extends Size {
  /** How far down its last line of text stands. */
  readonly baseline?: number;
  readonly marks: readonly Item[];
}

export const placedAt = ({ marks }: Pick<Box, 'marks'>, x: number, y: number): Item[] =>
  marks.length > 0 ? [createItem('g', { transform: `translate(${x} ${y})` }, [...marks])] : [];

export const colourOf = (item: Item, value = 'currentcolor'): string =>
  /^currentcolor$/i.test(value) ? (inherited(item, 'color') ?? 'black') : value;

/** The rectangle of an element's background colour, if it has one. */
export function backgroundOf(item: Item, area: Region): Item[] {
  const colour = own(item, 'background-color') ?? 'transparent';
  if (/^(transparent|none|initial|inherit|unset)$/.test(colour)) return [];
  const radius = Math.min(area.height / 2, lengthOf(own(item, 'border-radius'), item, area.width) ?? 0);
  return [createItem('rect', { ...area, rx: radius || undefined, fill: colourOf(item, colour) })];
}

export const displayOf = (item: Item): string => own(item, 'display') ?? 'inline';

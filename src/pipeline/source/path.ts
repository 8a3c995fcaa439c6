import type { Size } from '../../base/raster.ts';
import type { Rendition, ShrinkFactor } from '../../codecs/reader.ts';
import type { PlaneFormat } from '../../resample/planes/image.ts';

/** How pixels get from the source to the core. `choosePath` picks one. */
export type Path =
  /** Planes go through the core and on to the writer, and never become RGB. */
  | { readonly name: 'planes'; readonly format: PlaneFormat }
  /** Planes go through the core, and the result becomes RGB. */
  | { readonly name: 'planes-to-rgb' }
  /** Rows are decoded as the core reads them. */
  | { readonly name: 'rows' }
  /** Rows are decoded into a temporary file, which the core reads. */
  | { readonly name: 'spool' }
  /** The decoder reduces the picture by a whole factor first. */
  | { readonly name: 'shrunk'; readonly factor: ShrinkFactor }
  /** A smaller copy in the file is decoded instead. */
  | { readonly name: 'rendition'; readonly size: Rendition }
  /** A drawing is drawn at about the output's scale. */
  | { readonly name: 'drawing'; readonly size: Size }
  /** Whole frames are decoded into memory. */
  | { readonly name: 'frames' };

/** `declined` means that our own decoder left the file to sharp, and `none` that the job decoded no file. */
export type PathName = Path['name'] | 'declined' | 'none';

export const PATH_NAMES: readonly PathName[] = [
  'planes',
  'planes-to-rgb',
  'rows',
  'spool',
  'shrunk',
  'rendition',
  'drawing',
  'frames',
  'declined',
  'none',
];

/** A job counts under the last path that it reports, except that a declined file always counts as declined. */
export const countedPath = (earlier: PathName, later: PathName): PathName =>
  earlier === 'declined' ? earlier : later;

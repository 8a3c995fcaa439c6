import type { Size } from '../base/raster.ts';
import type { Stopwatch, Timings } from '../base/stopwatch.ts';
import type { Codec } from '../codecs/codec.ts';
import type { DroppedName } from '../metadata/blocks.ts';
import type { Encoded } from './encode/quality.ts';

export interface EncodedImage extends Size {
  readonly bytes: Uint8Array;
  /** The codec's name. */
  readonly format: string;
  readonly mediaType: string;
  /** Metadata that was asked for and could not be carried. */
  readonly dropped: readonly DroppedName[];
  /** What could not be drawn or honoured. Absent where there is nothing to say. */
  readonly warnings?: readonly string[];
  /** The quality of a lossy file, on its encoder's own scale. */
  readonly quality?: number;
  /** For raw samples: the value of `raw=` that describes them. */
  readonly rawFormat?: string;
  readonly timings: Timings;
  /** These are the source's own bytes, which may hold anything besides the picture. */
  readonly untouched?: boolean;
  /** Another machine might make other bytes for the same request, because of its fonts, limits or temporary folder. */
  readonly dependsOnHost?: boolean;
}

const fileSize = ({ writer }: Codec, picture: Size): Size => (writer?.fixedSize ? writer.maxSize : picture);

/** A file, with what a reply says of it. */
export const resultOf = (
  { format, layout, quality, ...file }: Encoded,
  size: Size,
  { timings }: Stopwatch,
): EncodedImage => ({
  ...file,
  width: fileSize(format, size).width,
  height: fileSize(format, size).height,
  format: format.name,
  mediaType: format.mediaType,
  ...(quality && { quality }),
  ...(format.writer?.describe && { rawFormat: format.writer.describe(size, layout) }),
  timings,
});

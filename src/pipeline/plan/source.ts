import type { Region } from '../../base/raster.ts';
import type { Codec, Header, SourceGainMap, Streams } from '../../codecs/codec.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';

/** What is known of a request's images before their pixels are. */
export interface SourceFacts {
  readonly codec: Codec;
  readonly header: Header;
  readonly blocks: MetadataBlocks;
  readonly streams?: Streams;
  /** What `trim` leaves, in stored pixels. */
  readonly trimmed?: Region;
  readonly overlay?: Header;
  /** Only where it is asked for. It is `lost` if the source has one that cannot be used. */
  readonly gainMap?: SourceGainMap | 'lost';
  /** Of the overlay and of every channel part. */
  readonly extraHeaders?: readonly Header[];
}

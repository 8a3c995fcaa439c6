import type { Codec, Header, Streams } from '../../codecs/codec.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';

/** What is known of a request's images before their pixels are. */
export interface SourceFacts {
  readonly codec: Codec;
  readonly header: Header;
  readonly blocks: MetadataBlocks;
  readonly streams?: Streams;
  readonly overlay?: Header;
  /** Of the overlay and of every channel part. */
  readonly extraHeaders?: readonly Header[];
}

import type { Region } from '../../base/raster.ts';
import type { Codec } from '../../codecs/codec.ts';
import type { Header, Offers, SourceGainMap, SourceImage } from '../../codecs/reader.ts';
import type { Focus } from '../../geometry/framing.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import type { Caption, Overlay } from '../../operations/operation.ts';
import type { Path } from './path.ts';

/** All that a plan is made from, besides the options. */
export interface Facts {
  readonly codec: Codec;
  readonly header: Header;
  readonly offers?: Offers;
  readonly blocks: MetadataBlocks;
  readonly overlay?: Overlay;
  readonly caption?: Caption;
  /** The headers of the overlay and of every channel part. */
  readonly extraHeaders?: readonly Header[];

  // The probe finds the rest, each only where the request needs it.

  /** It is `lost` if the source has a gain map that cannot be used. */
  readonly gainMap?: SourceGainMap | 'lost';
  /** What `trim` leaves, in stored pixels. In a drawing they may have fractions. */
  readonly trimmed?: Region;
  /** Some float sample is brighter than white. */
  readonly exceedsWhite?: boolean;
  /** The most striking point or the faces, in fractions of the part of the picture that was searched. */
  readonly focus?: Focus;
  /** The path on which the probe has begun to decode the source. */
  readonly probedPath?: Path;
}

export const factsOf = (codec: Codec, image: SourceImage): Facts => ({
  codec,
  header: image.header,
  offers: image.offers,
  blocks: image.metadata(),
});

import type { Options } from '../options/options.ts';
import type { TilePlace } from '../pipeline/tiles/pyramid.ts';
import { asSamples, type Source } from '../sources/source.ts';

/** A request for an image whose inputs all come from sources, so that others can ask for the same one. */
export interface DeliveryRequest {
  readonly image: Source;
  readonly overlay?: Source;
  readonly options: Options;
  /** Present for a tile of a sphere. */
  readonly place?: TilePlace;
}

/** The image, then the overlay. Every list of versions or originals for a request is in this order. */
export const sourcesOf = ({ image, overlay, options }: DeliveryRequest): Source[] => [
  options.raw ? asSamples(image) : image,
  ...(overlay ? [overlay] : []),
];

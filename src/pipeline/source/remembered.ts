import type { Raster } from '../../base/raster.ts';
import type { SourceImage } from '../../codecs/reader.ts';
import type { Path } from './path.ts';

/** Names what a path decodes. Plans with the same part can share one decode. */
export function partOf(path: Path): string {
  if ('size' in path) return `${path.name} ${path.size.width}x${path.size.height}`;
  if ('factor' in path) return `${path.name} ${path.factor}`;
  return path.name === 'planes-to-rgb' ? 'planes' : path.name;
}

/** Gives a part's raster from wherever it is held, or else from `decode`. Nothing may change a raster that is held. */
export type Recall = (part: string, decode: () => Promise<Raster>) => Promise<Raster>;

/** The same image, with every whole frame of its chosen page going through `recall`. */
export function withRecall(image: SourceImage, recall: Recall): SourceImage {
  const { renditions, shrunk } = image.offers ?? {};
  return {
    ...image,
    decode: (request) =>
      request?.indices
        ? image.decode(request)
        : recall(partOf({ name: 'frames' }), () => image.decode(request)),
    offers: {
      ...image.offers,
      renditions: renditions?.map((size) => ({
        ...size,
        decode: () => recall(partOf({ name: 'rendition', size }), () => size.decode()),
      })),
      shrunk: shrunk && ((factor) => recall(partOf({ name: 'shrunk', factor }), () => shrunk(factor))),
    },
  };
}

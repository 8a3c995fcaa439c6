import { resample } from '../../../resample/resample.ts';
import type { SourceImage } from '../../reader.ts';

/** Dots per inch across a fax, in its inch and its metric standard. */
const LEAST_FAX_DENSITY = 200;
const MOST_FAX_DENSITY = 204.5;

/** A smaller ratio of the two resolutions comes from rounding, and a larger one means that one of them is nonsense. */
const LEAST_STRETCH = 1.01;
const MOST_STRETCH = 4.2;

/**
 * A fax has fewer lines to the inch than dots, and its programs show it stretched to the shape of the paper. In other
 * pictures unequal resolutions are ignored, as viewers ignore them.
 */
export function withSquarePixels(image: SourceImage): SourceImage {
  const { width, height, density, bitsPerPixel, colourModel } = image.header;
  if (!density || colourModel === 'palette') return image;
  const { x, y } = density;
  const isFax =
    bitsPerPixel === 1 || (colourModel === 'grey' && x >= LEAST_FAX_DENSITY && x <= MOST_FAX_DENSITY);
  const finest = Math.max(x, y);
  const stretch = finest / Math.min(x, y);
  if (!isFax || stretch < LEAST_STRETCH || stretch > MOST_STRETCH) return image;
  const size = { width: Math.round((width * finest) / x), height: Math.round((height * finest) / y) };
  return {
    header: { ...image.header, ...size, density: { x: finest, y: finest }, scratchPerPixel: 2 },
    metadata: image.metadata,
    // The box keeps black and white as they are wherever a line is not split.
    decode: async (request) => resample(await image.decode(request), size, { kernel: 'box' }),
  };
}

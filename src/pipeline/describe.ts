import { type Orientation, turnForOrientation } from '../base/orientation.ts';
import { hasAlpha, type Size } from '../base/raster.ts';
import type { Header } from '../codecs/reader.ts';
import { describeBlocks } from '../metadata/describe/describe.ts';
import type { TagGroups } from '../metadata/describe/values.ts';
import type { Host } from './host.ts';
import { metadataBytes } from './plan/memory.ts';
import type { Input, OpenOptions } from './source/open.ts';
import { displayedSize, withFile } from './source/open.ts';

export interface DescribeRequest extends OpenOptions {
  readonly image: Input;
}

export interface Description extends Size, TagGroups {
  /** The codec's name. */
  readonly format: string;
  readonly bitsPerPixel: number;
  readonly channels: number;
  readonly hasAlpha: boolean;
  readonly colorModel: Header['colourModel'];
  readonly frames: number;
  readonly orientation: Orientation;
  /** Pixels per inch across the displayed picture, or null if the file does not say. */
  readonly density: number | null;
  /** Present only where it differs from `density`. */
  readonly verticalDensity?: number;
}

/** As the file has them: a header counts those of the decoded raster, where four inks have become three lights. */
const channelsOf = ({ channels, colourModel }: Header): number => channels + (colourModel === 'cmyk' ? 1 : 0);

function densityOf({ density, orientation }: Header): Pick<Description, 'density' | 'verticalDensity'> {
  if (!density) return { density: null };
  const stored = [density.x, density.y].map((dpi) => Number(dpi.toFixed(2)));
  const [across, down] = turnForOrientation(orientation).transpose ? stored.toReversed() : stored;
  return across === down ? { density: across } : { density: across, verticalDensity: down };
}

/** Decodes no pixel, so it also answers for an image that is too large to resize. */
export function describeImage(
  { image: input, ...opening }: DescribeRequest,
  host: Host,
): Promise<Description> {
  return withFile(input, opening, async ({ codec, image }) => {
    const { header } = image;
    const { width, height } = displayedSize(header);
    const blocks = image.metadata();
    await host.reserve(metadataBytes(blocks));
    return {
      format: codec.name,
      width,
      height,
      bitsPerPixel: header.bitsPerPixel,
      channels: channelsOf(header),
      hasAlpha: hasAlpha(header.channels),
      colorModel: header.colourModel,
      frames: header.frames,
      orientation: header.orientation,
      ...densityOf(header),
      ...(await describeBlocks(blocks)),
    };
  });
}

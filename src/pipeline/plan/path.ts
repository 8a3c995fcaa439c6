import type { Size } from '../../base/raster.ts';
import { areaOf } from '../../base/raster.ts';
import type { Drawing, Header, Rendition, ShrinkFactor } from '../../codecs/reader.ts';
import type { Axes } from '../../geometry/axes.ts';
import type { Options } from '../../options/options.ts';
import type { Axis } from '../../resample/axis.ts';
import type { PlaneFormat } from '../../resample/planes/image.ts';
import type { CorePass } from '../run/work.ts';
import type { Facts } from '../source/facts.ts';
import type { Path } from '../source/path.ts';
import { decodedBytes } from './memory.ts';

/** What the choice of a path goes by, besides the source. */
export interface Demand {
  /** In the stored orientation. */
  readonly axes: Axes;
  readonly core: CorePass;
  readonly animated: boolean;
  /** The core's result is reprojected. */
  readonly reprojected: boolean;
  /** Set where no step follows the core and the writer takes planes in this form. */
  readonly planes?: PlaneFormat;
}

/** Averaging squares of pixels aliases. Leaving the core this much to reduce keeps that under -20 dB. */
const LEAST_LEFT_TO_CORE = 4;
/** A small crop of a drawing could ask for a vast page. Past this many pixels, it is drawn smaller and enlarged. */
const LARGEST_CROPPED_PAGE = 64e6;
/** From this size the C library maps fresh pages for every buffer, which costs as much as a file does. */
const LEAST_SPOOLED_BYTES = 32 * 2 ** 20;

const reduction = ({ extent, size }: Axis): number => extent / size;

const leastReduction = ({ x, y }: Axes): number => Math.min(reduction(x), reduction(y));

/** The size that the whole source has at the output's scale. */
const scaledSource = ({ x, y }: Axes): Size => ({
  width: x.length / reduction(x),
  height: y.length / reduction(y),
});

function drawnSize(axes: Axes, { leastSide = 0 }: Drawing): Size {
  const scaled = scaledSource(axes);
  // With a whole factor, every output pixel has the same position among the drawn ones.
  const factor = Math.max(1, Math.ceil(leastSide / Math.max(scaled.width, scaled.height)));
  const width = scaled.width * factor;
  const height = scaled.height * factor;
  const excess = Math.sqrt(
    Math.max(1, (width * height) / Math.max(LARGEST_CROPPED_PAGE, axes.x.size * axes.y.size)),
  );
  return { width: Math.max(1, Math.round(width / excess)), height: Math.max(1, Math.round(height / excess)) };
}

function smallestRendition(axes: Axes, renditions: readonly Rendition[] = []): Rendition | undefined {
  const scaled = scaledSource(axes);
  return renditions.find(
    ({ width, height }) => width >= Math.round(scaled.width) && height >= Math.round(scaled.height),
  );
}

function shrinkFactor(axes: Axes): ShrinkFactor | undefined {
  const { x, y } = axes;
  if (x.edge !== 'none' || y.edge !== 'none') return undefined;
  // A square that straddles a crop's border would bring in what lies outside it.
  const straddles = (factor: number) =>
    [x.min, x.max, y.min, y.max].some((bound = 0) => bound % factor !== 0);
  return ([8, 4, 2] as const).find(
    (factor) => leastReduction(axes) >= factor * LEAST_LEFT_TO_CORE && !straddles(factor),
  );
}

/** Whether the core reads the rows from the top down, and never goes far back. */
const readsInOrder = ({ x, y }: Axes): boolean =>
  x.edge !== 'pinch' &&
  (y.edge === 'none' || (y.edge === 'pinch' && y.start >= 0 && y.start + y.extent <= y.length));

/** Where the output is about as large as the source, a temporary file would not lower the peak. */
const paysToSpool = (header: Header, { x, y }: Axes): boolean =>
  decodedBytes(header) >= LEAST_SPOOLED_BYTES && 2 * x.size * y.size <= areaOf(header);

/** The whole rule for choosing a path. The first line that applies wins, as in the table in docs/architecture.md. */
export function choosePath(
  { page, preshrink }: Options,
  { header, offers = {}, probedPath }: Facts,
  demand: Demand,
): Path {
  const { axes, core, animated, reprojected, planes: format } = demand;
  const viaPlanes: Path =
    format && header.colourModel !== 'cmyk' ? { name: 'planes', format } : { name: 'planes-to-rgb' };
  // Detail that the output has no room for may be left out before the core only if 8 bits of Lanczos 3 are asked for.
  const mayPreshrink = preshrink && !core.linear && core.kernel === 'lanczos3' && core.type === 'uint8';
  // A sphere that is reprojected at full size is needed whole, so a stream would only be copied into a frame.
  const mayStream = readsInOrder(axes) && !(reprojected && core.axes.x.size === core.axes.x.length);
  const rendition = page === undefined ? smallestRendition(axes, offers.renditions) : undefined;
  const factor = offers.shrunk && mayPreshrink ? shrinkFactor(axes) : undefined;

  if (probedPath)
    return probedPath.name === 'planes' || probedPath.name === 'planes-to-rgb' ? viaPlanes : probedPath;
  if (offers.drawing) return { name: 'drawing', size: drawnSize(axes, offers.drawing) };
  if (rendition) return { name: 'rendition', size: rendition };
  if (animated) return { name: 'frames' };
  if (factor) return { name: 'shrunk', factor };
  if (offers.planes && mayStream && mayPreshrink && leastReduction(axes) > offers.planes.leastReduction)
    return viaPlanes;
  // Only a whole frame tells which of a palette's colours are used, which keeps the output's palette small.
  const wantsFrame = header.colourModel === 'palette' && !paysToSpool(header, axes);
  if (offers.rows && mayStream && !wantsFrame) return { name: 'rows' };
  if (offers.spool && paysToSpool(header, axes)) return { name: 'spool' };
  return { name: 'frames' };
}

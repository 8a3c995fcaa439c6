import { clamp } from '../../base/clamp.ts';
import { bytesOf, createRaster, type Raster, type Region, sampleTypeOf } from '../../base/raster.ts';
import type { Engine } from '../engine.ts';
import type { Kernel } from '../kernel.ts';
import { outerSimdEngine } from '../simd/engine.ts';
import { BLOCK, BlockSteps, type Reach, type Spread } from './block.ts';
import { type Camera, columnOf, isWhole, rowOf } from './camera.ts';
import type { Ripmap } from './ripmap.ts';
import { MOST_STRETCH, stepOf, stretchOf, tapsAt } from './taps.ts';

/*
 * Each output pixel is filtered along the source's own axes, by the kernel stretched to the pixel's footprint on each.
 * The output is worked in blocks. One copies a patch from the level of the ripmap that leaves a small stretch, so the
 * inner loops meet no edge. Where footprints differ too much for one level, as around a pole, the block is cut in two.
 */

export interface Reprojected {
  readonly raster: Raster;
  /** Present for a partial source: how much of each pixel it covers, up to 255. */
  readonly coverage?: Uint8Array;
}

/** One axis of the source, in radians, counted as the block's positions are. */
interface Extent {
  readonly start: number;
  readonly length: number;
  /** Whether the picture stops there, and does not go on round the sphere. */
  readonly stopsAtStart: boolean;
  readonly stopsAtEnd: boolean;
}

const TURN = 2 * Math.PI;

/** A footprint that is this little short of a doubling counts as one. */
const ROUNDING = 1.03;

const halvingsFor = ({ footprint }: Spread, { length }: Extent, pixels: number): number =>
  Math.floor(Math.log2(clamp((ROUNDING * footprint.least * pixels) / length, 1, Math.max(1, pixels / 2))));

function reachOf(
  { position, footprint }: Spread,
  extent: Extent,
  pixels: number,
  kernel: Kernel,
): Reach & { stretch: number } {
  const gain = pixels / extent.length;
  const offset = -extent.start * gain - 0.5;
  const held = (angle: number) =>
    clamp(
      angle * gain + offset,
      extent.stopsAtStart ? -0.5 : -Infinity,
      extent.stopsAtEnd ? pixels - 0.5 : Infinity,
    );
  const [least, most] = [held(position.least), held(position.most)];
  const stretch = kernel.picks ? 1 : Math.max(1, footprint.most * gain);
  // A little over, since the loops round in single precision.
  const step = stepOf(Math.min(MOST_STRETCH, stretch * 1.0001));
  const taps = tapsAt(kernel, stretchOf(step));
  const first = Math.floor(least - taps / 2) - 1;
  // The loops read on to a multiple of four taps, whatever a pixel's own stretch.
  const count = Math.ceil(most) + taps + 4 - first;
  return {
    gain,
    offset,
    least,
    most,
    first,
    count,
    taps,
    stretch,
    table: step > 0 ? 'reducing' : 'enlarging',
  };
}

/** How much of a footprint at this position lies on the picture. */
function coveredShare(
  position: number,
  footprint: number,
  { start, length, stopsAtStart, stopsAtEnd }: Extent,
): number {
  const inside = (distance: number) => clamp(distance / footprint + 0.5, 0, 1) || 0;
  return (
    (stopsAtStart ? inside(position - start) : 1) + (stopsAtEnd ? inside(start + length - position) : 1) - 1
  );
}

function halvesOf({ x, y, width, height }: Region): Region[] {
  const [left, top] = [width >> 1, height >> 1];
  return width > height
    ? [
        { x, y, width: left, height },
        { x: x + left, y, width: width - left, height },
      ]
    : [
        { x, y, width, height: top },
        { x, y: y + top, width, height: height - top },
      ];
}

export function reproject(
  source: Ripmap,
  camera: Camera,
  kernel: Kernel,
  engine: Engine = outerSimdEngine,
): Reprojected {
  const { placement, raster: base } = source;
  const { area, wrap } = placement;
  const steps = new BlockSteps(engine, source, camera, kernel);
  const raster = createRaster(camera, base.channels, sampleTypeOf(base.data));
  const output = bytesOf(raster.data);
  const pixelBytes = base.channels * base.data.BYTES_PER_ELEMENT;
  const coverage = isWhole(placement) ? undefined : new Uint8Array(camera.width * camera.height);
  const middle = area.x + area.width / 2;
  const rows: Extent = {
    start: area.y,
    length: area.height,
    stopsAtStart: !placement.top,
    stopsAtEnd: !placement.bottom,
  };

  /** Longitudes are counted from the block's middle, so that no seam runs through it. Undefined if it sees nothing. */
  function locate(block: Region) {
    const column = columnOf(camera, block.x + block.width / 2 - 0.5);
    const row = rowOf(camera, block.y + block.height / 2 - 0.5);
    const own = Math.atan2(row[0] * column[0] + row[1], row[0] * column[2] + row[3]);
    let origin = own - TURN * Math.round((own - middle) / TURN);
    let [across, down] = steps.locate(block, origin);
    const { least, most } = across.position;
    // Behind a partial picture, the block may reach round to its other end.
    if (!wrap && Math.max(middle - origin - least, origin + most - middle) > Math.PI) {
      if (most - least < (TURN - area.width) / 2) return undefined;
      origin = middle;
      [across, down] = steps.locate(block, origin);
    }
    const columns: Extent = {
      start: area.x - origin,
      length: area.width,
      stopsAtStart: !wrap,
      stopsAtEnd: !wrap,
    };
    return { across, down, columns };
  }

  /** Gives whether the picture covers any of the block. */
  function cover({ x, y, width, height }: Region, columns: Extent, into: Uint8Array): boolean {
    const [longitudes, depths, widths, heights] = [0, 1, 2, 3].map((array) => steps.located(array));
    let any = 0;
    for (let row = 0, i = 0; row < height; row++) {
      for (let at = (y + row) * camera.width + x, end = at + width; at < end; at++, i++) {
        into[at] =
          255 * coveredShare(longitudes[i], widths[i], columns) * coveredShare(depths[i], heights[i], rows) +
          0.5;
        any |= into[at];
      }
    }
    return any > 0;
  }

  function draw(block: Region): void {
    const { across, down, columns } = locate(block) ?? {};
    if (!across || !down || !columns || (coverage && !cover(block, columns, coverage))) return;
    const [halved, lowered] = kernel.picks
      ? [0, 0]
      : [halvingsFor(across, columns, base.width), halvingsFor(down, rows, base.height)];
    // Levels that are flatter than the picture are seldom worth making.
    const isNear = (down.footprint.most * base.height) / rows.length <= MOST_STRETCH * 2 ** halved;
    const level = source.level(halved, isNear ? Math.min(halved, lowered) : lowered);
    const x = reachOf(across, columns, level.raster.width, kernel);
    const y = reachOf(down, rows, level.raster.height, kernel);
    const pixels = block.width * block.height;
    const isUneven =
      (x.stretch > MOST_STRETCH && level.raster.width > 2) ||
      (y.stretch > MOST_STRETCH && level.raster.height > 2);
    if (pixels > 1 && (isUneven || !steps.holds(x, y))) return void halvesOf(block).forEach(draw);
    const samples = steps.filter(level, x, y, pixels);
    const rowBytes = block.width * pixelBytes;
    for (let row = 0; row < block.height; row++)
      output.set(
        samples.subarray(row * rowBytes, (row + 1) * rowBytes),
        ((block.y + row) * camera.width + block.x) * pixelBytes,
      );
  }

  for (let y = 0; y < camera.height; y += BLOCK.height) {
    for (let x = 0; x < camera.width; x += BLOCK.width)
      draw({
        x,
        y,
        width: Math.min(BLOCK.width, camera.width - x),
        height: Math.min(BLOCK.height, camera.height - y),
      });
  }
  return { raster, coverage };
}

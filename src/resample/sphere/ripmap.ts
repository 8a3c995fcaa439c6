import { isOpaque } from '../../base/opacity.ts';
import { createRaster, type Raster, sampleTypeOf } from '../../base/raster.ts';
import { type Rows, rowsOf } from '../../base/rows.ts';
import { type Axis, wholeAxis } from '../axis.ts';
import { KERNELS } from '../kernels.ts';
import { resampleBand } from '../row-loop.ts';
import { chooseStrategy, type Strategy } from '../strategy.ts';
import { slotRange } from '../weights.ts';
import { isWhole, type Placement } from './camera.ts';

const BAND_ROWS = 64;

/** About the most bytes that a view needs of smaller copies, for each byte of the picture. */
export const RIPMAP_SHARE = 0.6;

/** A picture's axes, halved `across` and `down` times. A halved width is even, so that half a turn is whole pixels. */
export function halvedAxes(
  { width, height }: Pick<Raster, 'width' | 'height'>,
  placement: Placement,
  across: number,
  down: number,
): { x: Axis; y: Axis } {
  const columns = across === 0 ? width : Math.min(width, 2 * Math.ceil(width / 2 ** (across + 1)));
  return {
    x: wholeAxis(width, columns, placement.wrap ? 'wrap' : 'none'),
    y: wholeAxis(height, Math.ceil(height / 2 ** down), isWhole(placement) ? 'pinch' : 'none'),
  };
}

/** One copy of the picture, whose rows are made from the next larger one's as they are needed. */
export class Level {
  readonly raster: Raster;
  readonly rows: Rows;
  readonly #parent?: { level: Level; strategy: Strategy };
  readonly #made = new Set<number>();

  constructor(raster: Raster, parent?: { level: Level; strategy: Strategy }) {
    this.raster = raster;
    this.rows = rowsOf(raster);
    this.#parent = parent;
  }

  /** The range may reach past the edges, where rows repeat those inside. */
  need(from: number, to: number): void {
    if (!this.#parent) return;
    const { level, strategy } = this.#parent;
    const { width, height, channels, data } = this.raster;
    const first = Math.max(0, Math.min(from, 2 * height - to, height - 1));
    const end = Math.min(height, Math.max(to, -from, 1));
    for (let top = first - (first % BAND_ROWS); top < end; top += BAND_ROWS) {
      if (this.#made.has(top)) continue;
      const bottom = Math.min(height, top + BAND_ROWS);
      level.need(...slotRange(strategy.lines, top, bottom));
      resampleBand(
        level.rows,
        strategy,
        { top, bottom },
        { ...this.raster, data: data.subarray(top * width * channels) },
      );
      this.#made.add(top);
    }
  }
}

/**
 * A picture on the sphere, with copies that are halved any number of times along each axis apart. Near a pole a pixel
 * of a view spans many columns and few rows, which one chain of copies could only blur or alias.
 */
export class Ripmap {
  readonly raster: Raster;
  readonly placement: Placement;
  readonly linear: boolean;
  /** Alpha weighs the colours. */
  readonly weighted: boolean;
  readonly #levels = new Map<number, Level>();

  constructor(raster: Raster, placement: Placement, linear: boolean) {
    this.raster = raster;
    this.placement = placement;
    this.linear = linear;
    this.weighted = !isOpaque(raster);
    this.#levels.set(0, new Level(raster));
  }

  level(across: number, down: number): Level {
    const key = 64 * across + down;
    const level = this.#levels.get(key) ?? this.#create(across, down);
    this.#levels.set(key, level);
    return level;
  }

  #create(across: number, down: number): Level {
    const level = this.level(across >= down ? across - 1 : across, down >= across ? down - 1 : down);
    const { x, y } = halvedAxes(this.raster, this.placement, across, down);
    const { width, height, channels, data } = level.raster;
    const { linear, weighted } = this;
    const type = sampleTypeOf(data);
    const axes = { x: wholeAxis(width, x.size, x.edge), y: wholeAxis(height, y.size, y.edge) };
    const strategy = chooseStrategy(level.rows, {
      ...axes,
      kernel: KERNELS.lanczos3,
      linear,
      weighted,
      type,
    });
    // Pages that are never written take no memory.
    return new Level(createRaster({ width: x.size, height: y.size }, channels, type), { level, strategy });
  }
}

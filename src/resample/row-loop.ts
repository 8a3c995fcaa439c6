import { bytesOf, bytesPerSample, createRaster, type Raster } from '../base/raster.ts';
import type { Rows, StridedRaster } from '../base/rows.ts';
import { modulo } from './edges.ts';
import { type Address, type Engine, LANES } from './engine.ts';
import { Passes } from './passes.ts';
import { simdEngine } from './simd/engine.ts';
import type { Strategy } from './strategy.ts';
import { slotRange, type Weights } from './weights.ts';

/** Output rows from `top` up to `bottom`. */
export interface Band {
  readonly top: number;
  readonly bottom: number;
}

type Emit = (y: number, row: Address) => void;

/** Gives the function that makes sure the ring holds every row that an output row reads. */
function ringFiller(lines: Weights, ringRows: number, batch: number, fill: (slot: number) => void) {
  const held = new Float64Array(ringRows).fill(Number.NaN);
  return (y: number): void => {
    const end = lines.first[y] + lines.offsets[y + 1] - lines.offsets[y];
    let slot = lines.first[y] - modulo(lines.first[y], batch);
    for (let row = modulo(slot, ringRows); slot < end; slot += batch, row = (row + batch) % ringRows) {
      if (held[row] !== slot) fill(slot);
      held[row] = slot;
    }
  };
}

function verticalFirst(passes: Passes, lines: Weights, { top, bottom }: Band, emit: Emit): void {
  const fillFor = ringFiller(lines, passes.ringRows, 1, (slot) => passes.load(slot, passes.ringRow(slot)));
  for (let y = top; y < bottom; y += LANES) {
    const lanes = Math.min(LANES, bottom - y);
    for (let lane = 0; lane < lanes; lane++) {
      fillFor(y + lane);
      passes.vertical(y + lane, passes.inRow(lane));
    }
    passes.horizontal(passes.outRow(0));
    for (let lane = 0; lane < lanes; lane++) emit(y + lane, passes.outRow(lane));
  }
}

function horizontalFirst(passes: Passes, lines: Weights, { top, bottom }: Band, emit: Emit): void {
  const [from, to] = slotRange(lines, top, bottom);
  const fillFor = ringFiller(lines, passes.ringRows, LANES, (first) => {
    for (let slot = Math.max(first, from); slot < Math.min(first + LANES, to); slot++) {
      passes.load(slot, passes.inRow(slot - first));
    }
    passes.horizontal(passes.ringRow(first));
  });
  for (let y = top; y < bottom; y++) {
    fillFor(y);
    passes.vertical(y, passes.outRow(0));
    emit(y, passes.outRow(0));
  }
}

/**
 * Streams the source through a ring of rows into `target`, whose first row is the band's first.
 * Working memory is the ring: a strip's width times the vertical taps.
 */
export function resampleBand(
  source: Rows,
  strategy: Strategy,
  band: Band,
  target: StridedRaster,
  engine: Engine = simdEngine,
): void {
  const { width, channels, stride = width * channels } = target;
  const sampleBytes = bytesPerSample(strategy.type);
  const output = bytesOf(target.data);
  for (let left = 0; left < width; left += strategy.stripWidth) {
    const passes = new Passes(engine, source, strategy, left, Math.min(width, left + strategy.stripWidth));
    (strategy.verticalFirst ? verticalFirst : horizontalFirst)(passes, strategy.lines, band, (y, row) =>
      output.set(passes.finish(row), ((y - band.top) * stride + left * channels) * sampleBytes),
    );
  }
}

export function resampleWhole(source: Rows, strategy: Strategy): Raster {
  const target = createRaster(
    { width: strategy.x.size, height: strategy.y.size },
    source.channels,
    strategy.type,
  );
  resampleBand(source, strategy, { top: 0, bottom: target.height }, target);
  return target;
}

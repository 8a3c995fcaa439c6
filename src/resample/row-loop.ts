import { areOpaque } from '../base/opacity.ts';
import { bytesOf, bytesPerSample, createRaster, type Raster, samplesOf } from '../base/raster.ts';
import { type RowStream, type Rows, rasterOfStream, rowsInStream, type StridedRaster } from '../base/rows.ts';
import type { Address } from '../base/wasm.ts';
import { type Engine, LANES } from './engine.ts';
import { Passes } from './passes.ts';
import { simdEngine } from './simd/engine.ts';
import { chooseStrategy, type Resampling, type Strategy } from './strategy.ts';
import { slotRange, type Weights } from './weights.ts';

/** Output rows from `top` up to `bottom`. */
export interface Band {
  readonly top: number;
  readonly bottom: number;
}

type Emit = (y: number, row: Address) => void;

function resampleTile(passes: Passes, { verticalFirst }: Strategy, { top, bottom }: Band, emit: Emit): void {
  function loadFiltered(first: number): void {
    for (let lane = 0; lane < LANES; lane++) passes.loadFloats(first + lane, passes.inRow(lane));
    passes.horizontal(passes.ring.rowOf(first));
  }
  const load = verticalFirst ? (first: number) => passes.loadIntoRing(first) : loadFiltered;
  for (let y = top; y < bottom; y += LANES) {
    const lanes = Math.min(LANES, bottom - y);
    for (let lane = 0; lane < lanes; lane++) passes.ring.fillFor(y + lane, load);
    passes.vertical(y, lanes);
    if (verticalFirst) passes.horizontal(passes.outRow(0));
    for (let lane = 0; lane < lanes; lane++) emit(y + lane, passes.outRow(lane));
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
    const passes = new Passes(engine, source, strategy, {
      top: band.top,
      bottom: band.bottom,
      left,
      right: Math.min(width, left + strategy.stripWidth),
    });
    resampleTile(passes, strategy, band, (y, row) =>
      output.set(passes.finish(row), ((y - band.top) * stride + left * channels) * sampleBytes),
    );
    passes.retire();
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

/** How far the reading of rows ever goes back: beyond a pole, or where an output starts before the last one did. */
function lookBackOf(lines: Weights): number {
  const [from, to] = slotRange(lines, 0, lines.first.length);
  let [furthestRow, rowsBack, latestFirst, slotsBack] = [0, 0, -Infinity, 0];
  for (let slot = from; slot < to; slot++) {
    const { index } = lines.slots.placeOf(slot);
    furthestRow = Math.max(furthestRow, index);
    rowsBack = Math.max(rowsBack, furthestRow - index);
  }
  for (const first of lines.first) {
    latestFirst = Math.max(latestFirst, first);
    slotsBack = Math.max(slotsBack, latestFirst - first);
  }
  return rowsBack + (slotsBack > 0 ? slotsBack + lines.mostTaps + 2 * LANES : 0);
}

class NotOpaque extends Error {}

/** The same rows, of which reading throws `NotOpaque` at the first band that is not. */
const whileOpaque = (stream: RowStream): RowStream => ({
  ...stream,
  openRows() {
    const nextRows = stream.openRows();
    return () => {
      const rows = nextRows();
      if (!areOpaque(samplesOf(rows, stream.type), stream.channels)) throw new NotOpaque();
      return rows;
    };
  },
});

/**
 * Resamples rows as they are decoded. `x` may not be pinched. An alpha channel is often opaque throughout, and then need
 * not weigh the colours, which halves the time. So that is tried first, and the stream starts again if it is not so.
 */
export function resampleStream(stream: RowStream, resampling: Resampling): Raster {
  const strategy = chooseStrategy(stream, resampling, true);
  if (strategy.copies && strategy.type === stream.type) return rasterOfStream(stream);
  try {
    if (strategy.weighted) return resampleStream(whileOpaque(stream), { ...resampling, weighted: false });
  } catch (error) {
    if (!(error instanceof NotOpaque)) throw error;
  }
  return resampleWhole(rowsInStream(stream, lookBackOf(strategy.lines)), strategy);
}

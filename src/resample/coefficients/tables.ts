import { LRUCache } from 'lru-cache';
import type { Axis } from '../axis.ts';
import { pitchOf } from '../engine.ts';
import { KERNELS } from '../kernels.ts';
import { slotRange, type Weights, weightsFor } from '../weights.ts';
import type { CoefficientImage, PlaneLayout } from './image.ts';
import { layOutBlocks, type PlaneAxis } from './layout.ts';
import { type FixedWeights, outputsAlong, type PixelOfSlot, projectWeights } from './project.ts';

export interface Term {
  readonly lines: FixedWeights;
  readonly columns: FixedWeights;
}

/** All that resampling one plane takes, apart from its coefficients. */
export interface PlaneTables extends PlaneLayout {
  readonly width: number;
  readonly height: number;
  readonly direct: Term;
  /** Rows beyond a pole are half a turn round, and so have other weights across. Their sum is added. */
  readonly polar?: Term;
}

/** Sums stay inside 31 bits: a row's results are below 2^9, and a column's below 2^8 with 5 bits of fraction. */
const MOST_BITS = { lines: 21, columns: 18 };

function pixelsRead(weights: Weights, { length }: Axis, all: boolean): [number, number] {
  const [from, to] = slotRange(weights, 0, weights.first.length);
  return all || from < 0 || to > length ? [0, length] : [from, to];
}

function computeTables(x: PlaneAxis, y: PlaneAxis): PlaneTables {
  const across = weightsFor(x.axis, y.axis.length, KERNELS.lanczos3);
  const down = weightsFor(y.axis, x.axis.length, KERNELS.lanczos3);
  const [top, bottom] = slotRange(down, 0, y.axis.size);
  const meetsPole = top < 0 || bottom > y.axis.length;
  const columns = layOutBlocks(x, pixelsRead(across, x.axis, meetsPole), 1);
  const rows = layOutBlocks(y, pixelsRead(down, y.axis, false), 2);

  function termFor(polar: boolean, turns: readonly number[]): Term {
    const rowOf: PixelOfSlot = (slot) =>
      down.slots.isPolar(slot) === polar ? down.slots.placeOf(slot).index : undefined;
    const turned = turns.map((turn) => (slot: number) => slot + turn);
    return {
      lines: projectWeights(down, [rowOf], y, rows, MOST_BITS.lines),
      columns: projectWeights(across, turned, x, columns, MOST_BITS.columns),
    };
  }
  const halfTurn = x.axis.length / 2;
  return {
    columns,
    rows,
    pitch: pitchOf(columns.starts[columns.kept.length]),
    width: outputsAlong(x),
    height: outputsAlong(y),
    direct: termFor(false, [0]),
    polar: meetsPole ? termFor(true, [Math.floor(halfTurn), Math.ceil(halfTurn)]) : undefined,
  };
}

const bytesOfTerm = ({ lines, columns }: Term): number =>
  lines.spans.byteLength + lines.values.byteLength + columns.spans.byteLength + columns.values.byteLength;

/** Cb and Cr have the same tables, and a site's pictures come in few sizes. */
const recent = new LRUCache<string, PlaneTables>({
  maxSize: 8 * 2 ** 20,
  sizeCalculation: ({ direct, polar }) => bytesOfTerm(direct) + (polar ? bytesOfTerm(polar) : 0),
});

export function tablesFor(
  { planes }: CoefficientImage,
  x: Axis,
  y: Axis,
  halvesChroma: boolean,
): PlaneTables[] {
  const geometry = JSON.stringify([x, y]);
  return planes.map((sampling, plane) => {
    const halved = halvesChroma && plane > 0;
    const key = JSON.stringify([sampling, halved]) + geometry;
    const known = recent.get(key);
    const tables =
      known ?? computeTables({ ...sampling.x, axis: x, halved }, { ...sampling.y, axis: y, halved });
    if (!known) recent.set(key, tables);
    return tables;
  });
}

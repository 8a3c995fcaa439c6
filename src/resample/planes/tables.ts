import { LRUCache } from 'lru-cache';
import type { Axis } from '../axis.ts';
import { pitchOf } from '../engine.ts';
import { KERNELS } from '../kernels.ts';
import { slotRange, type Weights, weightsFor } from '../weights.ts';
import type { PlanarImage, PlaneFormat, PlaneLayout } from './image.ts';
import { layOutBlocks, type PlaneAxis } from './layout.ts';
import { type FixedWeights, outputsAlong, type PixelOfSlot, projectWeights } from './project.ts';
import { pairsRead, type Schedule, scheduleOf } from './schedule.ts';

export interface Term {
  readonly lines: FixedWeights;
  readonly columns: FixedWeights;
}

/** All that resampling one plane takes, apart from its coefficients. */
export interface PlaneTables extends PlaneLayout {
  readonly width: number;
  readonly height: number;
  /** Rows beyond a pole are half a turn round, and so have other weights across. They make a second term. */
  readonly terms: readonly Term[];
  /** `period` counts the pairs of column slots in the layout. On a wrapped axis, the last taps reach further pairs. */
  readonly period: number;
  readonly reach: number;
  readonly schedule: Schedule;
}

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
      lines: projectWeights(down, [rowOf], y, rows),
      columns: projectWeights(across, turned, x, columns),
    };
  }
  const halfTurn = x.axis.length / 2;
  const terms = [
    termFor(false, [0]),
    ...(meetsPole ? [termFor(true, [Math.floor(halfTurn), Math.ceil(halfTurn)])] : []),
  ];
  const width = outputsAlong(x);
  const height = outputsAlong(y);
  const slots = columns.starts[columns.kept.length];
  return {
    columns,
    rows,
    pitch: pitchOf(slots),
    width,
    height,
    terms,
    period: slots / 2,
    reach: pairsRead(
      terms.map((term) => term.columns),
      0,
      width,
    ).end,
    schedule: scheduleOf(
      terms.map((term) => term.lines),
      height,
    ),
  };
}

const bytesOfTerm = ({ lines, columns }: Term): number =>
  lines.spans.byteLength + lines.values.byteLength + columns.spans.byteLength + columns.values.byteLength;

/** Cb and Cr have the same tables, and a site's pictures come in few sizes. */
const recent = new LRUCache<string, PlaneTables>({
  maxSize: 3 * 2 ** 20,
  sizeCalculation: ({ terms }) => terms.reduce((sum, term) => sum + bytesOfTerm(term), 0),
});

export function tablesFor(
  { planes, transformed }: PlanarImage,
  x: Axis,
  y: Axis,
  { subsampling }: PlaneFormat,
): PlaneTables[] {
  const geometry = JSON.stringify([x, y, transformed]);
  return planes.map((sampling, plane) => {
    const halved = subsampling === '4:2:0' && plane > 0;
    const key = JSON.stringify([sampling, halved]) + geometry;
    const known = recent.get(key);
    const tables =
      known ??
      computeTables(
        { ...sampling.x, axis: x, halved, transformed },
        { ...sampling.y, axis: y, halved, transformed },
      );
    if (!known) recent.set(key, tables);
    return tables;
  });
}

import { turnedSize, turnForOrientation } from '../../base/orientation.ts';
import type { Geometry } from '../../metadata/geometry.ts';
import { rotatedSize } from '../../operations/angle.ts';
import type { Options } from '../../options/options.ts';
import { type Axes, planAxes, planTopology } from './axes.ts';
import { planFraming } from './framing.ts';
import type { SourceFacts } from './source.ts';
import { rotationOf, turnOf } from './turning.ts';

export interface GeometryPlan {
  readonly geometry: Geometry;
  /** From the displayed source to the resized picture. */
  readonly axes: Axes;
}

export function planGeometry(options: Options, { header, blocks }: SourceFacts): GeometryPlan {
  const stored = { width: header.width, height: header.height };
  const orientation = turnForOrientation(options.ignoresOrientation ? 1 : header.orientation);
  const displayed = turnedSize(stored, orientation);
  const topology = planTopology(options, blocks, displayed);
  const framing = planFraming(options, displayed, topology, header.exactSize);
  const axes = planAxes(framing, displayed, topology, options);
  const { resized, canvas } = framing;
  const region = { ...framing.region, x: axes.x.start, y: axes.y.start };
  const [turn, rotation] = [turnOf(options), rotationOf(options)];
  const turned = turnedSize(canvas, turn);
  const output = rotation ? rotatedSize(turned, rotation) : turned;
  // A translation alone counts as a full turn: it too leaves positions in the metadata untrue.
  const angle = rotation ? rotation.angle || 360 : 0;
  return { axes, geometry: { stored, orientation, region, resized, canvas, turn, angle, output } };
}

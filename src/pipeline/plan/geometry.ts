import { turnedSize, turnForOrientation } from '../../base/orientation.ts';
import type { Geometry } from '../../metadata/geometry.ts';
import { turnRegion } from '../../metadata/mapping.ts';
import { rotatedSize } from '../../operations/angle.ts';
import type { Options } from '../../options/options.ts';
import { type Axes, planAxes, planTopology } from './axes.ts';
import { planFraming, planTrimmedFraming } from './framing.ts';
import type { SourceFacts } from './source.ts';
import { rotationOf, turnOf } from './turning.ts';

export interface GeometryPlan {
  readonly geometry: Geometry;
  /** From the displayed source to the resized picture. */
  readonly axes: Axes;
  /** The one that could be met. */
  readonly dpr: number;
}

export function planGeometry(options: Options, { header, blocks, trimmed }: SourceFacts): GeometryPlan {
  const stored = { width: header.width, height: header.height };
  const orientation = turnForOrientation(options.ignoresOrientation ? 1 : header.orientation);
  const displayed = turnedSize(stored, orientation);
  const topology = planTopology(options, blocks, displayed);
  // To a `FramingRequest`, a drawing has no size that it must not outgrow.
  const sized = options.framing && header.scalable ? { ...options, enlarge: true } : options;
  const framing = trimmed
    ? planTrimmedFraming(sized, displayed, topology, turnRegion(trimmed, stored, orientation))
    : planFraming(sized, displayed, topology, header.exactSize);
  const axes = planAxes(framing, displayed, topology, options);
  const { resized, canvas, dpr = options.dpr } = framing;
  const region = { ...framing.region, x: axes.x.start, y: axes.y.start };
  const [turn, rotation] = [turnOf(options), rotationOf(options)];
  const turned = turnedSize(canvas, turn);
  const { width, height } = rotation ? rotatedSize(turned, rotation) : turned;
  const padding = [framing.padding, options.padding].find((sides) =>
    Object.values(sides ?? {}).some(Boolean),
  );
  const { top = 0, right = 0, bottom = 0, left = 0 } = padding ?? {};
  const output = { width: left + width + right, height: top + height + bottom };
  // A translation alone counts as a full turn: it too leaves positions in the metadata untrue.
  const angle = rotation ? rotation.angle || 360 : 0;
  return {
    axes,
    dpr,
    geometry: { stored, orientation, region, resized, canvas, turn, angle, padding, output },
  };
}

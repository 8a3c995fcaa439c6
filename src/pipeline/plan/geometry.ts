import { type Turn, turnedSize, turnForOrientation } from '../../base/orientation.ts';
import type { Framing, Geometry } from '../../metadata/geometry.ts';
import { turnRegion } from '../../metadata/mapping.ts';
import { rotatedSize } from '../../operations/angle.ts';
import type { Options } from '../../options/options.ts';
import { type Axes, planAxes, planTopology, surfaceAxes } from './axes.ts';
import { planFraming, planTrimmedFraming } from './framing.ts';
import { type Projection, planProjection } from './projection.ts';
import type { SourceFacts } from './source.ts';
import { rotationOf, turnOf } from './turning.ts';

export interface GeometryPlan {
  readonly geometry: Geometry;
  /** From the displayed source to the resized picture, or to the copy that is reprojected. */
  readonly axes: Axes;
  /** The canvas's own. */
  readonly surface: Axes;
  readonly projection?: Projection;
  /** The one that could be met. */
  readonly dpr: number;
}

type Placing = Omit<GeometryPlan, 'geometry' | 'dpr'> & Pick<Geometry, 'reprojection'> & { framing: Framing };

function planResizing(
  options: Options,
  { header, blocks, trimmed }: SourceFacts,
  orientation: Turn,
): Placing {
  const displayed = turnedSize(header, orientation);
  const topology = planTopology(options, blocks, displayed);
  // To a `FramingRequest`, a drawing has no size that it must not outgrow.
  const sized = options.framing && header.scalable ? { ...options, enlarge: true } : options;
  const framing = trimmed
    ? planTrimmedFraming(sized, displayed, topology, turnRegion(trimmed, header, orientation))
    : planFraming(sized, displayed, topology, header.exactSize);
  const axes = planAxes(framing, displayed, topology, options);
  const region = { ...framing.region, x: axes.x.start, y: axes.y.start };
  return { framing: { ...framing, region }, axes, surface: surfaceAxes(axes, framing.canvas) };
}

export function planGeometry(options: Options, source: SourceFacts): GeometryPlan {
  const { header, blocks } = source;
  const stored = { width: header.width, height: header.height };
  const orientation = turnForOrientation(options.ignoresOrientation ? 1 : header.orientation);
  const { framing, reprojection, ...placing }: Placing =
    planProjection(options, blocks, turnedSize(stored, orientation)) ??
    planResizing(options, source, orientation);
  const { region, resized, canvas, dpr = options.dpr } = framing;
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
    ...placing,
    dpr,
    geometry: { stored, orientation, reprojection, region, resized, canvas, turn, angle, padding, output },
  };
}

import type { Turn } from '../../base/orientation.ts';
import { turnedSize, turnForOrientation } from '../../base/orientation.ts';
import type { Region, Sides, Size } from '../../base/raster.ts';
import type { Axes, Edges, Topology } from '../../geometry/axes.ts';
import { PLAIN_EDGES, planAxes, surfaceAxes } from '../../geometry/axes.ts';
import type { Focus, Framing } from '../../geometry/framing.ts';
import { frame, mapRegions, rescaled } from '../../geometry/framing.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { pixelsOf } from '../../geometry/length.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { turnRegion } from '../../metadata/mapping.ts';
import { detectPanorama } from '../../metadata/panorama.ts';
import { rotatedSize, rotationOf } from '../../operations/angle.ts';
import type { Scene } from '../../operations/operation.ts';
import type { Options } from '../../options/options.ts';
import type { Facts } from '../source/facts.ts';
import { planProjection } from './projection.ts';
import { ruleOf, turnOf } from './rule.ts';

export interface GeometryPlan {
  readonly scene: Scene;
  /** From the displayed source to the resized picture, or to the copy that is reprojected. */
  readonly axes: Axes;
  /** The same for the part of the source in which a focus is looked for. A reprojection has none. */
  readonly searched?: Axes;
}

type Placing = Omit<GeometryPlan, 'scene'> &
  Pick<Scene, 'surface' | 'projection'> &
  Pick<Geometry, 'reprojection'> & { readonly framing: Framing };

function topologyOf(
  { level, panorama = level ? 'auto' : PLAIN_EDGES }: Options,
  blocks: MetadataBlocks,
  source: Size,
): Topology {
  if (panorama !== 'auto') return { ...panorama, top: true, bottom: true };
  const { wrap, top, bottom } = detectPanorama(blocks, source);
  // Beyond a pole lies the opposite side of the sphere, which the picture has only if it goes all the way round.
  return { h: wrap ? 'wrap' : 'none', v: wrap && (top || bottom) ? 'pinch' : 'none', top, bottom };
}

/** Frames what `trim` has left as if that were the source. An edge that it has cut no longer wraps. */
function frameTrimmed(options: Options, whole: Size, edges: Edges, kept: Region, focus?: Focus): Framing {
  const h = kept.width < whole.width ? 'none' : edges.h;
  const v = kept.height < whole.height ? 'none' : edges.v;
  const framing = frame(ruleOf(options, { h, v }, whole), kept, focus);
  return mapRegions(framing, (region) => ({ ...region, x: region.x + kept.x, y: region.y + kept.y }));
}

/** A drawing is framed at its exact size, since rounding a small one first would change its shape. */
function frameDrawing(
  options: Options,
  { header, trimmed, focus }: Facts,
  edges: Edges,
  exact: Size,
): Framing {
  const framing = trimmed
    ? frameTrimmed(options, exact, edges, rescaled(trimmed, header, exact), focus)
    : frame(ruleOf(options, edges, exact), exact, focus);
  return mapRegions(framing, (region) => rescaled(region, exact, header));
}

function frameSource(asked: Options, facts: Facts, orientation: Turn, edges: Edges): Framing {
  const { header, offers, trimmed, focus } = facts;
  const displayed = turnedSize(header, orientation);
  // A dialect's sizing always lets a drawing grow.
  const options = asked.sizing && offers?.drawing ? { ...asked, enlarge: true } : asked;
  const exact = header.exactSize;
  if (exact && exact.width > 0 && exact.height > 0 && !options.sizing && !options.crop)
    return frameDrawing(options, facts, edges, exact);
  if (trimmed)
    return frameTrimmed(options, displayed, edges, turnRegion(trimmed, header, orientation), focus);
  return frame(ruleOf(options, edges, displayed), displayed, focus);
}

function planResizing(options: Options, facts: Facts, orientation: Turn): Placing {
  const displayed = turnedSize(facts.header, orientation);
  const topology = topologyOf(options, facts.blocks, displayed);
  const framing = frameSource(options, facts, orientation, topology);
  const { searched, resized, canvas } = framing;
  const axes = planAxes(framing, displayed, topology, options.shift);
  return {
    framing: { ...framing, region: { ...framing.region, x: axes.x.start, y: axes.y.start } },
    axes,
    searched: planAxes({ crop: searched, region: searched, resized }, displayed, topology, options.shift),
    surface: surfaceAxes(axes, canvas),
  };
}

/** `dpr` does not multiply the pixels of `padding`. */
function paddingAround(picture: Size, { padding }: Options): Sides | undefined {
  if (!padding) return undefined;
  const pixels = (side: keyof Sides) => Math.round(pixelsOf(padding[side], picture, 1));
  return { top: pixels('top'), right: pixels('right'), bottom: pixels('bottom'), left: pixels('left') };
}

export function planGeometry(options: Options, facts: Facts): GeometryPlan {
  const { header, blocks, overlay, caption } = facts;
  const stored = { width: header.width, height: header.height };
  const orientation = turnForOrientation(options.ignoresOrientation ? 1 : header.orientation);
  const { framing, reprojection, axes, searched, surface, projection }: Placing =
    planProjection(options, blocks, turnedSize(stored, orientation)) ??
    planResizing(options, facts, orientation);
  const { region, resized, canvas, dpr } = framing;
  const turn = turnOf(options);
  const rotation = rotationOf(options);
  const turned = turnedSize(canvas, turn);
  const { width, height } = rotation ? rotatedSize(turned, rotation) : turned;
  const padding = [framing.padding, paddingAround({ width, height }, options)].find((sides) =>
    Object.values(sides ?? {}).some(Boolean),
  );
  const { top = 0, right = 0, bottom = 0, left = 0 } = padding ?? {};
  const output = { width: left + width + right, height: top + height + bottom };
  // A translation with no angle is recorded as 360 degrees, because it too makes positions in the metadata untrue.
  const angle = rotation ? rotation.angle || 360 : 0;
  const geometry = {
    stored,
    orientation,
    reprojection,
    region,
    resized,
    canvas,
    turn,
    angle,
    padding,
    output,
  };
  return { axes, searched, scene: { geometry, surface, projection, dpr, overlay, caption } };
}

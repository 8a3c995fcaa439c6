import type { Region, Size } from '../../base/raster.ts';
import type { Axes, Edges } from '../../geometry/axes.ts';
import { PLAIN_EDGES, planAxes, surfaceAxes } from '../../geometry/axes.ts';
import type { Framing } from '../../geometry/framing.ts';
import { frame } from '../../geometry/framing.ts';
import type { Projection, Reprojection } from '../../geometry/geometry.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { readPlacement, readPose } from '../../metadata/panorama.ts';
import { readXmp } from '../../metadata/xmp/read.ts';
import type { Options } from '../../options/options.ts';
import { type View, viewOfFace } from '../../options/view.ts';
import { wholeAxis } from '../../resample/axis.ts';
import { KERNELS } from '../../resample/kernels.ts';
import { basisOf, compose, invert, poseOf, RADIANS } from '../../resample/sphere/basis.ts';
import { finestAngle, isWhole, type Placement, WHOLE_SPHERE } from '../../resample/sphere/camera.ts';
import { halvedAxes } from '../../resample/sphere/ripmap.ts';
import { ruleOf } from './rule.ts';

export interface ProjectionPlan {
  readonly projection: Projection;
  readonly reprojection: Reprojection;
  readonly framing: Framing;
  /** From the source to the smallest copy of it that holds all the detail that the camera can see. */
  readonly axes: Axes;
  readonly surface: Axes;
}

const SPHERE_EDGES: Edges = { h: 'wrap', v: 'pinch' };

const USUAL_RATIO = 4 / 3;

export const keepsPanorama = ({ panorama, recenter, level }: Options): boolean =>
  !!(panorama || recenter || level);

/** The width that the picture would have if it went all the way round. */
export const circumferenceOf = ({ width }: Size, { area }: Placement): number =>
  (width * 2 * Math.PI) / area.width;

/** A view's natural size has as many pixels to the degree as the source, so a cube's face has a quarter of its width. */
function flatSize({ width, height, ratio, face }: Options, { fov }: View, circumference: number) {
  const shape = face ? 1 : width && height ? width / height : (ratio ?? USUAL_RATIO);
  const across = Math.max(1, Math.round((circumference * fov) / 360));
  return { width: across, height: across / shape };
}

function flatWindow({ fov }: View, shape: Size): Region {
  const width = 2 * Math.tan((fov * RADIANS) / 2);
  const height = (width * shape.height) / shape.width;
  return { x: -width / 2, y: -height / 2, width, height };
}

function sphereSize(displayed: Size, placement: Placement): Size {
  const width = Math.round(circumferenceOf(displayed, placement));
  return isWhole(placement) ? displayed : { width, height: Math.ceil(width / 2) };
}

function reducedAxes(displayed: Size, { camera, placement }: Projection, { kernel }: Options): Axes {
  const { area } = placement;
  const pixels = finestAngle(camera) * Math.min(displayed.width / area.width, displayed.height / area.height);
  const halvings = 'picks' in KERNELS[kernel] ? 0 : Math.max(0, Math.floor(Math.log2(pixels)));
  return halvedAxes(displayed, placement, halvings, halvings);
}

/** Gives undefined where nothing needs reprojecting, which includes `level` on a picture that is level already. */
export function planProjection(
  options: Options,
  blocks: MetadataBlocks,
  displayed: Size,
): ProjectionPlan | undefined {
  const { face, recenter, level } = options;
  const view = face ? viewOfFace(face) : options.view;
  if (!view && !recenter && !level) return undefined;
  const packet = readXmp(blocks)?.packet;
  const [placement, pose] = [readPlacement(packet, displayed), readPose(packet)];
  if (!view && !recenter && !pose.pitch && !pose.roll) return undefined;
  const levelling = invert(basisOf(level ? { ...pose, yaw: 0 } : { yaw: 0, pitch: 0, roll: 0 }));
  const basis = [recenter, view].flatMap((turn) => (turn ? [basisOf(turn)] : [])).reduce(compose, levelling);

  const size = view
    ? flatSize(options, view, circumferenceOf(displayed, placement))
    : sphereSize(displayed, placement);
  // A view has the shape that was asked for, so there is nothing to fit. A face is always a square.
  const fitting = options.view
    ? { ...options, sizing: undefined, fit: 'fill' as const, ratio: undefined }
    : options;
  const framing = frame(ruleOf(fitting, view ? PLAIN_EDGES : SPHERE_EDGES, size), size);
  const { region, resized, canvas } = framing;
  const whole = view ? flatWindow(view, face ? size : resized) : WHOLE_SPHERE.area;
  const [across, down] = [whole.width / size.width, whole.height / size.height];
  const window = {
    x: whole.x + region.x * across,
    y: whole.y + region.y * down,
    width: region.width * across,
    height: region.height * down,
  };
  const projection = { camera: { basis, flat: !!view, window, ...resized }, placement };
  return {
    projection,
    reprojection: { ...size, pose: view ? undefined : poseOf(compose(basisOf(pose), basis)) },
    framing,
    axes: reducedAxes(displayed, projection, options),
    surface: view
      ? { x: wholeAxis(canvas.width, canvas.width), y: wholeAxis(canvas.height, canvas.height) }
      : surfaceAxes(
          planAxes(framing, size, { ...SPHERE_EDGES, top: true, bottom: true }, options.shift),
          canvas,
        ),
  };
}

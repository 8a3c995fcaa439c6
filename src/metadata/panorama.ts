import type { Region, Size } from '../base/raster.ts';
import type { Pose } from '../resample/sphere/basis.ts';
import { type Placement, WHOLE_SPHERE } from '../resample/sphere/camera.ts';
import type { MetadataBlocks } from './blocks.ts';
import { sameShape } from './mapping.ts';
import { readXmp } from './xmp/read.ts';
import { field, numberField, textOf, type XmpNode } from './xmp/tree.ts';

/** GPano's geometry, in the pixels that it states. They are stale if the picture was resized without updating GPano. */
export interface PanoramaFrame {
  readonly spherical: boolean;
  /** 360 by 180 degrees. */
  readonly full: Size;
  /** The part of that which the picture shows. A cylinder's top is counted from the horizon. */
  readonly area: Region;
}

const SPHERE_SHAPE = { width: 2000, height: 1000 };

function projectionTypeOf(packet: XmpNode): string | undefined {
  const projection = field(packet, 'GPano:ProjectionType');
  return projection && textOf(projection).trim().toLowerCase();
}

/**
 * Undefined if the packet does not say how much the picture covers. A projection type alone is common,
 * and stands for the whole sphere if the picture has the shape of one.
 */
export function readPanoramaFrame(packet: XmpNode, picture: Size): PanoramaFrame | undefined {
  const number = (name: string) => numberField(packet, `GPano:${name}Pixels`);
  const side = (name: string) => Math.max(0, number(name) ?? 0);
  const type = projectionTypeOf(packet);
  const spherical = type === undefined || type === 'equirectangular';
  if (!spherical && type !== 'cylindrical') return undefined;

  const [fullWidth, fullHeight] = [side('FullPanoWidth'), side('FullPanoHeight')];
  const whole = spherical && sameShape(picture, SPHERE_SHAPE);
  if (!fullWidth && !(whole && type)) return undefined;
  const width = side('CroppedAreaImageWidth') || (whole && fullWidth) || picture.width;
  const height = side('CroppedAreaImageHeight') || (width * picture.height) / picture.width;
  const full = { width: fullWidth || width, height: fullHeight || (fullWidth || width) / 2 };
  const x = number('CroppedAreaLeft') ?? (full.width - width) / 2;
  const y = number('CroppedAreaTop') ?? ((spherical ? full.height : 0) - height) / 2;
  return { spherical, full, area: { x, y, width, height } };
}

/** Writers round each field by itself, which can leave a large panorama a pixel short. */
export const isNegligible = (gap: number, extent: number): boolean => gap <= Math.min(1, extent / 1000);

interface PanoramaEdges {
  /** Whether the picture spans the full 360 degrees. */
  readonly wrap: boolean;
  /** Whether its top edge is the zenith, and its bottom edge the nadir. */
  readonly top: boolean;
  readonly bottom: boolean;
}

/** Tags that put a picture outside these are nonsense. */
const LEAST_ANGLE = 1e-3;
const MOST_RADII = 100;

const FLAT: PanoramaEdges = { wrap: false, top: false, bottom: false };

/** The edge rules that GPano justifies. A pole needs the full circle too, as pinching reads from half-way round. */
export function detectPanorama(blocks: MetadataBlocks, displayed: Size): PanoramaEdges {
  const packet = readXmp(blocks)?.packet;
  const frame = packet && readPanoramaFrame(packet, displayed);
  return frame ? edgesOf(frame, displayed) : FLAT;
}

function edgesOf(frame: PanoramaFrame, displayed: Size): PanoramaEdges {
  const { full, area } = frame;
  if (!isNegligible(full.width - area.width, full.width)) return FLAT;
  // Stale sizes of another shape mean that the picture was cropped without updating GPano. Then only an unchanged width
  // still tells anything.
  if (!sameShape(area, displayed)) return { ...FLAT, wrap: area.width === displayed.width };
  return {
    wrap: true,
    top: frame.spherical && isNegligible(area.y, full.height),
    bottom: frame.spherical && isNegligible(full.height - area.y - area.height, full.height),
  };
}

/** Where the picture's middle points. Its yaw is a compass heading. */
export function readPose(packet?: XmpNode): Pose {
  const [yaw, pitch, roll] = ['Heading', 'Pitch', 'Roll'].map(
    (angle) => numberField(packet, `GPano:Pose${angle}Degrees`) ?? 0,
  );
  return { yaw, pitch, roll };
}

/**
 * A cylinder that does not say how far round it goes is taken to be a full circle. Any other picture that does not say
 * is taken to be a whole sphere.
 */
export function readPlacement(packet: XmpNode | undefined, displayed: Size): Placement {
  const closed = {
    spherical: false,
    full: displayed,
    area: { x: 0, y: -displayed.height / 2, ...displayed },
  };
  const frame =
    packet &&
    (readPanoramaFrame(packet, displayed) ??
      (projectionTypeOf(packet) === 'cylindrical' ? closed : undefined));
  if (!frame) return WHOLE_SPHERE;
  const { spherical, full, area } = frame;
  // The tags may be from before a resize, which leaves the angles as they were.
  const { wrap, top, bottom } = edgesOf(frame, area);
  const across = (2 * Math.PI) / full.width;
  const down = spherical ? Math.PI / full.height : (2 * Math.PI) / full.width;
  // Some writers count a cylinder's rows from the top, as for a sphere. Read by the specification, it would lie wholly
  // below the horizon.
  const start = (area.y - (spherical || area.y >= 0 ? full.height / 2 : 0)) * down;
  const y = top ? -Math.PI / 2 : start;
  const end = bottom ? Math.PI / 2 : start + area.height * down;
  const x = (area.x % full.width) * across - Math.PI;
  const width = wrap ? 2 * Math.PI : area.width * across;
  const isSane = Math.min(width, end - y) > LEAST_ANGLE && Math.max(Math.abs(y), Math.abs(end)) < MOST_RADII;
  return isSane
    ? { area: { x, y, width, height: end - y }, cylindrical: !spherical, wrap, top, bottom }
    : WHOLE_SPHERE;
}

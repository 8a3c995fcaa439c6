import type { Region, Size } from '../base/raster.ts';
import type { MetadataBlocks } from './blocks.ts';
import { sameShape } from './mapping.ts';
import { readXmp } from './xmp/read.ts';
import { field, numberField, textOf, type XmpNode } from './xmp/tree.ts';

/** GPano's geometry, in its own pixels: those of the picture before any resizing that left GPano as it was. */
export interface PanoramaFrame {
  readonly spherical: boolean;
  /** 360 by 180 degrees. */
  readonly full: Size;
  /** The part of that which the picture shows. */
  readonly area: Region;
}

const SPHERE_SHAPE = { width: 2000, height: 1000 };

/**
 * Undefined if the packet does not say how much the picture covers. A projection type alone is common,
 * and stands for the whole sphere if the picture has the shape of one.
 */
export function readPanoramaFrame(packet: XmpNode, picture: Size): PanoramaFrame | undefined {
  const number = (name: string) => numberField(packet, `GPano:${name}Pixels`);
  const side = (name: string) => Math.max(0, number(name) ?? 0);
  const projection = field(packet, 'GPano:ProjectionType');
  const type = projection ? textOf(projection).trim().toLowerCase() : undefined;
  const spherical = type === undefined || type === 'equirectangular';
  if (!spherical && type !== 'cylindrical') return undefined;

  const [fullWidth, fullHeight] = [side('FullPanoWidth'), side('FullPanoHeight')];
  const whole = spherical && sameShape(picture, SPHERE_SHAPE);
  if (!fullWidth && !(whole && projection)) return undefined;
  const width = side('CroppedAreaImageWidth') || (whole && fullWidth) || picture.width;
  const height = side('CroppedAreaImageHeight') || (width * picture.height) / picture.width;
  const full = { width: fullWidth || width, height: fullHeight || (fullWidth || width) / 2 };
  const x = number('CroppedAreaLeft') ?? (full.width - width) / 2;
  const y = number('CroppedAreaTop') ?? (full.height - height) / 2;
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

const FLAT: PanoramaEdges = { wrap: false, top: false, bottom: false };

/** The edge rules that GPano justifies. A pole needs the full circle too, as pinching reads from half-way round. */
export function detectPanorama(blocks: MetadataBlocks, displayed: Size): PanoramaEdges {
  const packet = readXmp(blocks)?.packet;
  const frame = packet && readPanoramaFrame(packet, displayed);
  if (!frame) return FLAT;
  const { full, area } = frame;
  if (!isNegligible(full.width - area.width, full.width)) return FLAT;
  // Stale sizes of another shape mean a crop that GPano missed: only an unchanged width still tells anything.
  if (!sameShape(area, displayed)) return { ...FLAT, wrap: area.width === displayed.width };
  return {
    wrap: true,
    top: frame.spherical && isNegligible(area.y, full.height),
    bottom: frame.spherical && isNegligible(full.height - area.y - area.height, full.height),
  };
}

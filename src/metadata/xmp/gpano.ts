import { composeTurns, NO_TURN, type Turn, turnedSize } from '../../base/orientation.ts';
import type { Region, Size } from '../../base/raster.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { modulo } from '../../resample/edges.ts';
import { basisOf, compose, type Pose, poseOf } from '../../resample/sphere/basis.ts';
import {
  displayedSize,
  isPadded,
  isTurned,
  mapRegion,
  paddedCanvas,
  sameShape,
  scaleOf,
  scaleRegion,
  turnRegion,
} from '../mapping.ts';
import { isNegligible, type PanoramaFrame, readPanoramaFrame, readPose } from '../panorama.ts';
import { field, numberField, removeFields, setField, updateField, type XmpNode } from './tree.ts';

const INTERIOR = { x: 'Left', y: 'Top', width: 'Width', height: 'Height' } as const;

function removePanoramaFields(packet: XmpNode, pattern: RegExp): void {
  removeFields(packet, ({ prefix, local }) => prefix === 'GPano' && pattern.test(local));
}

const turnFrame = ({ spherical, full, area }: PanoramaFrame, turn: Turn): PanoramaFrame => ({
  spherical,
  full: turnedSize(full, turn),
  area: turnRegion(area, full, turn),
});

/** The turn from the picture that GPano describes to the displayed one: none, unless its shape says otherwise. */
function turnToDisplayed(packet: XmpNode, geometry: Geometry): Turn {
  const fits = (picture: Size) => {
    const frame = readPanoramaFrame(packet, picture);
    return frame !== undefined && sameShape(frame.area, picture);
  };
  return !fits(displayedSize(geometry)) && fits(geometry.stored) ? geometry.orientation : NO_TURN;
}

/** The frame after cropping, resizing and padding. This also corrects stale sizes, since they only set the scale. */
function resizeFrame({ spherical, full, area }: PanoramaFrame, geometry: Geometry): PanoramaFrame {
  const { region } = geometry;
  const canvas = paddedCanvas(geometry);
  const displayed = displayedSize(geometry);
  const [scaleX, scaleY] = scaleOf(geometry);
  const x = (scaleX * displayed.width) / area.width;
  const y = (scaleY * displayed.height) / area.height;
  return {
    spherical,
    full: { width: Math.round(full.width * x), height: Math.round(full.height * y) },
    area: {
      x: Math.round(area.x * x + region.x * scaleX - canvas.x),
      y: Math.round(area.y * y + region.y * scaleY - canvas.y),
      width: canvas.width,
      height: canvas.height,
    },
  };
}

const liesOnSphere = ({ full, area }: PanoramaFrame): boolean =>
  area.width <= full.width && area.y >= 0 && area.y + area.height <= full.height;

/** A heading that nothing stated or depended on stays unstated. */
function writePose(packet: XmpNode, { yaw, pitch, roll }: Pose): void {
  const rounded = (degrees: number) => Number(degrees.toFixed(2)) + 0;
  const hasHeading =
    field(packet, 'GPano:PoseHeadingDegrees') || field(packet, 'GPano:InitialViewHeadingDegrees');
  if (hasHeading) setField(packet, 'GPano:PoseHeadingDegrees', rounded(modulo(rounded(yaw), 360)));
  for (const [name, degrees] of [
    ['Pitch', rounded(pitch)],
    ['Roll', rounded(roll) === -180 ? 180 : rounded(roll)],
  ] as const)
    (degrees ? setField : updateField)(packet, `GPano:Pose${name}Degrees`, degrees);
}

/** A full circle is always stated as starting at 0. If its seam has moved, its centre then points another way. */
function closeCircle(packet: XmpNode, { full, area }: PanoramaFrame): number {
  const left = modulo(area.x, full.width);
  if (left === 0 || !isNegligible(full.width - area.width, full.width)) return left;
  const turn = basisOf({ yaw: (360 * left) / full.width, pitch: 0, roll: 0 });
  writePose(packet, poseOf(compose(basisOf(readPose(packet)), turn)));
  return 0;
}

function writeFrame(packet: XmpNode, frame: PanoramaFrame, upright: boolean): void {
  const { spherical, full, area } = frame;
  // Rounding must not push the area out of the whole, nor take a partial one across the seam.
  const width = Math.max(full.width, area.width);
  const height = spherical ? Math.max(full.height, area.height) : full.height;
  const x = area.x + area.width === width + 1 ? area.x - 1 : area.x;
  const values = {
    CroppedAreaImageWidth: area.width,
    CroppedAreaImageHeight: area.height,
    FullPanoWidth: width,
    FullPanoHeight: height,
    CroppedAreaLeft: upright
      ? closeCircle(packet, { ...frame, full: { width, height }, area: { ...area, x } })
      : Math.max(0, x),
    CroppedAreaTop: spherical ? Math.max(0, Math.min(area.y, height - area.height)) : area.y,
  };
  // A cylinder has no natural height, so nothing is made up for one.
  const write = spherical ? setField : updateField;
  for (const [name, value] of Object.entries(values)) write(packet, `GPano:${name}Pixels`, value);
}

/** The rectangle inside which a stitched picture has no gaps. */
function mapInterior(packet: XmpNode, { area }: PanoramaFrame, geometry: Geometry): Region | undefined {
  const [x, y, width, height] = Object.values(INTERIOR).map((part) =>
    numberField(packet, `GPano:LargestValidInteriorRect${part}`),
  );
  if (x === undefined || y === undefined || !width || !height || isTurned(geometry.orientation))
    return undefined;
  const { stored, region } = geometry;
  const old = scaleRegion({ x, y, width, height }, stored.width / area.width, stored.height / area.height);
  const [left, top] = [Math.max(old.x, region.x), Math.max(old.y, region.y)];
  const right = Math.min(old.x + old.width, region.x + region.width);
  const bottom = Math.min(old.y + old.height, region.y + region.height);
  if (right <= left || bottom <= top) return undefined;
  return mapRegion(geometry, { x: left, y: top, width: right - left, height: bottom - top });
}

function correctInterior(packet: XmpNode, frame: PanoramaFrame, geometry: Geometry): void {
  const interior = mapInterior(packet, frame, geometry);
  if (!interior) {
    removePanoramaFields(packet, /^LargestValidInteriorRect/);
    return;
  }
  for (const [key, part] of Object.entries(INTERIOR) as [keyof Region, string][]) {
    updateField(packet, `GPano:LargestValidInteriorRect${part}`, Math.round(interior[key]));
  }
}

/** Where the coverage is unknown, only the picture's own size can be stated. */
function writeSizeAlone(packet: XmpNode, { width, height }: Size): void {
  updateField(packet, 'GPano:CroppedAreaImageWidthPixels', width);
  updateField(packet, 'GPano:CroppedAreaImageHeightPixels', height);
  removePanoramaFields(packet, /^(FullPano|CroppedArea(Left|Top)|LargestValidInteriorRect)/);
}

/** A mirrored or upturned scene has no compass directions, and one on its side is no sphere to a viewer. */
function correctView(packet: XmpNode, turn: Turn): void {
  if (isTurned(turn)) removePanoramaFields(packet, /^(Pose|InitialView)/);
  if (turn.transpose) setField(packet, 'GPano:UsePanoramaViewer', 'False');
}

function canBeStated(frame: PanoramaFrame, geometry: Geometry): boolean {
  const { full, area } = frame;
  if (geometry.angle !== 0 || ![area.x, area.y, full.width, full.height].every(Number.isSafeInteger))
    return false;
  return !isPadded(geometry) || liesOnSphere(frame);
}

const removePanorama = (packet: XmpNode): void => removePanoramaFields(packet, /./);

/** Describes a whole sphere of this size. */
function writeSphere(packet: XmpNode, { width, height }: Size, pose: Pose): void {
  writePose(packet, pose);
  setField(packet, 'GPano:ProjectionType', 'equirectangular');
  removePanoramaFields(packet, /^LargestValidInteriorRect/);
  writeFrame(packet, { spherical: true, full: { width, height }, area: { x: 0, y: 0, width, height } }, true);
}

/** Rewrites GPano's pixel fields for the output, or removes GPano where no values could be true. */
export function correctPanorama(packet: XmpNode, geometry: Geometry): void {
  const { reprojection } = geometry;
  if (!reprojection) correctFrame(packet, geometry);
  else if (!reprojection.pose) removePanorama(packet);
  else if (packet.children.some(({ prefix }) => prefix === 'GPano')) {
    writeSphere(packet, reprojection, reprojection.pose);
    correctFrame(packet, { ...geometry, stored: reprojection, orientation: NO_TURN });
  }
}

function correctFrame(packet: XmpNode, geometry: Geometry): void {
  const toDisplayed = turnToDisplayed(packet, geometry);
  const source = readPanoramaFrame(packet, turnedSize(displayedSize(geometry), toDisplayed));
  if (!source) {
    writeSizeAlone(packet, geometry.output);
    return;
  }
  const resized = resizeFrame(turnFrame(source, toDisplayed), geometry);
  if (!canBeStated(resized, geometry)) {
    removePanorama(packet);
    return;
  }
  const turn = composeTurns(toDisplayed, geometry.turn);
  correctView(packet, turn);
  correctInterior(packet, source, geometry);
  writeFrame(packet, turnFrame(resized, geometry.turn), !turn.transpose);
}

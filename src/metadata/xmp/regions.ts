import type { Geometry } from '../../geometry/geometry.ts';
import { keepsFraming, mapRegion, mapSubjectArea, scaleRegion } from '../mapping.ts';
import {
  bodyOf,
  field,
  listOf,
  named,
  numberField,
  removeFields,
  textOf,
  updateField,
  type XmpNode,
} from './tree.ts';

// Properties that point at a part of the picture: the subject, and tagged faces.

const isSubject = named({ exif: ['SubjectArea', 'SubjectLocation'] });

/** False if the property can no longer be true. */
function moveSubject(node: XmpNode, packet: XmpNode, geometry: Geometry): boolean {
  const declared = {
    width: numberField(packet, 'exif:PixelXDimension') || geometry.stored.width,
    height: numberField(packet, 'exif:PixelYDimension') || geometry.stored.height,
  };
  const items = listOf(node)?.children ?? [];
  const area = mapSubjectArea(
    geometry,
    items.map((item) => Number(textOf(item))),
    declared,
  );
  if (area?.length !== items.length || !area.every(Number.isFinite)) return false;
  for (const [i, item] of items.entries()) item.text = String(area[i]);
  return true;
}

/** The Metadata Working Group's area is a centre and a size, as fractions of the stored picture. */
function moveArea(area: XmpNode | undefined, geometry: Geometry): boolean {
  const [x, y, width = 0, height = 0] = ['x', 'y', 'w', 'h'].map((name) =>
    numberField(area, `stArea:${name}`),
  );
  if (x === undefined || y === undefined || field(area, 'stArea:d')) return false;
  const { stored, output } = geometry;
  const fractions = { x: x - width / 2, y: y - height / 2, width, height };
  const mapped = mapRegion(geometry, scaleRegion(fractions, stored.width, stored.height));
  if (!mapped) return false;
  const moved = scaleRegion(mapped, 1 / output.width, 1 / output.height);
  const values = {
    x: moved.x + moved.width / 2,
    y: moved.y + moved.height / 2,
    w: moved.width,
    h: moved.height,
  };
  for (const [name, value] of Object.entries(values))
    updateField(area, `stArea:${name}`, Number(value.toFixed(6)));
  return true;
}

function correctWorkingGroupRegions(packet: XmpNode, geometry: Geometry): void {
  const regions = field(packet, 'mwg-rs:Regions');
  const size = field(regions, 'mwg-rs:AppliedToDimensions');
  updateField(size, 'stDim:w', geometry.output.width);
  updateField(size, 'stDim:h', geometry.output.height);
  const list = listOf(field(regions, 'mwg-rs:RegionList'));
  if (!list || keepsFraming(geometry)) return;
  removeFields(list, (region) => !moveArea(field(region, 'mwg-rs:Area'), geometry));
  if (list.children.length === 0) removeFields(packet, (node) => node === regions);
}

const isOtherRegions = named({ MP: ['RegionInfo'], Iptc4xmpExt: ['ImageRegion'] });

const countsPixels = (node: XmpNode): boolean =>
  node.local === 'rbUnit' ? textOf(node) === 'pixel' : bodyOf(node).children.some(countsPixels);

/** Must run before the sizes are corrected, since the subject's position refers to the old ones. */
export function correctRegions(packet: XmpNode, geometry: Geometry): void {
  removeFields(packet, (node) => isSubject(node) && !moveSubject(node, packet, geometry));
  correctWorkingGroupRegions(packet, geometry);
  removeFields(packet, (node) => isOtherRegions(node) && (!keepsFraming(geometry) || countsPixels(node)));
}

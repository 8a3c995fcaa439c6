import type { Geometry } from '../../geometry/geometry.ts';
import {
  type Changes,
  focalPlaneResolution,
  INCHES,
  printResolution,
  SRGB,
  UNCALIBRATED,
  UPRIGHT,
} from '../changes.ts';
import { toFraction } from '../exif/directories.ts';
import { correctPanorama } from './gpano.ts';
import type { XmpName } from './namespaces.ts';
import { correctRegions } from './regions.ts';
import { field, named, numberField, removeFields, setField, updateField, type XmpNode } from './tree.ts';

/** These namespaces describe gain maps, depth maps, second views and motion clips, which are stale or not carried. */
const ATTACHMENT_NAMESPACES = [
  'http://ns.adobe.com/hdr-gain-map/',
  'http://ns.apple.com/HDRGainMap/',
  'http://ns.apple.com/pixeldatainfo/',
  'http://ns.apple.com/depthData/',
  'http://ns.google.com/photos/1.0/container/',
  'http://ns.google.com/photos/1.0/depthmap/',
  'http://ns.google.com/photos/1.0/focus/',
  'http://ns.google.com/photos/1.0/image/',
  'http://ns.google.com/photos/dd/',
  'http://ns.xdm.org/photos/',
];

const describesSourceFile = named({
  dc: ['format'],
  xmp: ['Thumbnails', 'PageInfo'],
  exif: ['NativeDigest'],
  photoshop: ['ColorMode', 'LegacyIPTCDigest'],
  tiff: [
    'NativeDigest',
    'BitsPerSample',
    'Compression',
    'PhotometricInterpretation',
    'SamplesPerPixel',
    'PlanarConfiguration',
    'YCbCrSubSampling',
    'YCbCrCoefficients',
    'ReferenceBlackWhite',
  ],
});

const isStale = (node: XmpNode): boolean =>
  describesSourceFile(node) ||
  ATTACHMENT_NAMESPACES.some((start) => node.namespace.startsWith(start)) ||
  (node.prefix === 'GCamera' && /^(MotionPhoto|MicroVideo|RelitInput|SpecialTypeID)/.test(node.local));

const claimsColourSpace = named({
  photoshop: ['ICCProfile'],
  tiff: ['TransferFunction', 'WhitePoint', 'PrimaryChromaticities'],
  exif: ['Gamma'],
  exifEX: ['Gamma'],
});

function declareSrgb(packet: XmpNode): void {
  removeFields(packet, claimsColourSpace);
  updateField(packet, 'exif:ColorSpace', SRGB);
  updateField(packet, 'exifEX:InteroperabilityIndex', 'R98');
}

function correctSize(packet: XmpNode, { output }: Geometry): void {
  updateField(packet, 'tiff:ImageWidth', output.width);
  updateField(packet, 'tiff:ImageLength', output.height);
  // Not the standard's name, but some programs write it.
  updateField(packet, 'tiff:ImageHeight', output.height);
  updateField(packet, 'exif:PixelXDimension', output.width);
  updateField(packet, 'exif:PixelYDimension', output.height);
  updateField(packet, 'tiff:Orientation', UPRIGHT);
}

function correctResolutions(packet: XmpNode, changes: Changes): void {
  const correct = (names: readonly XmpName[], rule: typeof printResolution) => {
    if (!names.some((name) => field(packet, name))) return;
    const [x, y] = names.map((name) => numberField(packet, name));
    for (const [i, value] of (rule(changes, x, y) ?? []).entries())
      setField(packet, names[i], toFraction(value).join('/'));
  };
  correct(['exif:FocalPlaneXResolution', 'exif:FocalPlaneYResolution'], focalPlaneResolution);
  correct(['tiff:XResolution', 'tiff:YResolution'], printResolution);
  if (changes.density) updateField(packet, 'tiff:ResolutionUnit', INCHES);
}

const VIDEO_SPHERE_NAMESPACE = 'http://ns.google.com/videos/1.0/spherical/';

const claimsDirection = named({ exif: ['GPSImgDirection', 'GPSImgDirectionRef'] });

/** Makes the properties true of the output, in place. */
export function correctXmp(packet: XmpNode, changes: Changes): void {
  removeFields(packet, isStale);
  if (changes.geometry.reprojection)
    removeFields(packet, (node) => claimsDirection(node) || node.namespace === VIDEO_SPHERE_NAMESPACE);
  correctRegions(packet, changes.geometry);
  correctSize(packet, changes.geometry);
  correctResolutions(packet, changes);
  correctPanorama(packet, changes.geometry);
  if (!changes.keepProfile) declareSrgb(packet);
  if (changes.hasNewProfile) {
    updateField(packet, 'exif:ColorSpace', UNCALIBRATED);
    removeFields(packet, named({ exifEX: ['InteroperabilityIndex'] }));
  }
}

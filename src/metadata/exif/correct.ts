import { latin1 } from '../../bytes/big-endian.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { type IfdEntry, numberEntry } from '../../containers/ifd.ts';
import { TIFF_TAG } from '../../containers/tiff-tags.ts';
import {
  type Changes,
  focalPlaneResolution,
  INCHES,
  printResolution,
  SRGB,
  UNCALIBRATED,
  UPRIGHT,
} from '../changes.ts';
import { SCREEN_DENSITY } from '../density.ts';
import { mapSubjectArea } from '../mapping.ts';
import {
  bytesEntry,
  type Directory,
  type Exif,
  getNumbers,
  rationalEntry,
  setEntry,
  textEntry,
} from './directories.ts';
import { withoutPreviews } from './maker-note-previews.ts';
import { GPS_DIRECTION_TAGS, GPS_VERSION_TAG, IMAGE_TAG, INTEROP_TAG, PHOTO_TAG } from './tags.ts';

const MAX_SHORT = 0xffff;

const shortEntry = ({ order }: Exif, tag: number, value: number): IfdEntry =>
  numberEntry(tag, 'short', [value], order);

/** The standard allows 16 bits too, but libtiff ignores pixel dimensions of that type. */
const sideEntry = ({ order }: Exif, tag: number, side: number): IfdEntry =>
  numberEntry(tag, 'long', [side], order);

const firstNumber = ({ order }: Exif, directory: Directory, tag: number): number | undefined =>
  getNumbers(directory, tag, order)[0];

/** Some phones put the Exif directory's tags in the first one, so a tag is corrected in either. */
const mainDirectories = ({ image, photo }: Exif): Directory[] => [image, photo];

function replace(directories: readonly Directory[], entry: IfdEntry): void {
  for (const directory of directories) if (directory.has(entry.tag)) setEntry(directory, entry);
}

function supply(directory: Directory, entries: readonly IfdEntry[]): void {
  for (const entry of entries) if (!directory.has(entry.tag)) setEntry(directory, entry);
}

function correctSubject(exif: Exif, { geometry }: Changes): void {
  const { photo, order } = exif;
  const declared = {
    width: firstNumber(exif, photo, PHOTO_TAG.pixelXDimension) || geometry.stored.width,
    height: firstNumber(exif, photo, PHOTO_TAG.pixelYDimension) || geometry.stored.height,
  };
  for (const directory of mainDirectories(exif)) {
    for (const tag of [PHOTO_TAG.subjectArea, PHOTO_TAG.subjectLocation]) {
      const area = mapSubjectArea(geometry, getNumbers(directory, tag, order), declared);
      if (area?.every((n) => n >= 0 && n <= MAX_SHORT))
        setEntry(directory, numberEntry(tag, 'short', area, order));
      else directory.delete(tag);
    }
  }
}

function correctSize(exif: Exif, { geometry: { output } }: Changes): void {
  const sides = [
    [output.width, [TIFF_TAG.imageWidth, PHOTO_TAG.pixelXDimension, INTEROP_TAG.relatedImageWidth]],
    [output.height, [TIFF_TAG.imageLength, PHOTO_TAG.pixelYDimension, INTEROP_TAG.relatedImageLength]],
  ] as const;
  for (const [side, tags] of sides) {
    for (const tag of tags) replace([...mainDirectories(exif), exif.interop], sideEntry(exif, tag, side));
  }
  replace(mainDirectories(exif), shortEntry(exif, TIFF_TAG.orientation, UPRIGHT));
}

function correctResolutions(exif: Exif, changes: Changes): void {
  const correct = (directory: Directory, tags: readonly number[], rule: typeof printResolution) => {
    const [x, y] = tags.map((tag) => firstNumber(exif, directory, tag));
    for (const [i, value] of (rule(changes, x, y) ?? []).entries()) {
      setEntry(directory, rationalEntry(tags[i], value, exif.order));
    }
  };
  for (const directory of mainDirectories(exif)) {
    correct(
      directory,
      [PHOTO_TAG.focalPlaneXResolution, PHOTO_TAG.focalPlaneYResolution],
      focalPlaneResolution,
    );
  }
  correct(exif.image, [TIFF_TAG.xResolution, TIFF_TAG.yResolution], printResolution);
  if (changes.density) setEntry(exif.image, shortEntry(exif, TIFF_TAG.resolutionUnit, INCHES));
}

const COLORIMETRY_TAGS = [
  IMAGE_TAG.transferFunction,
  IMAGE_TAG.whitePoint,
  IMAGE_TAG.primaryChromaticities,
  PHOTO_TAG.gamma,
];

export function declareSrgb(exif: Exif): void {
  for (const directory of mainDirectories(exif)) {
    for (const tag of COLORIMETRY_TAGS) directory.delete(tag);
  }
  replace(mainDirectories(exif), shortEntry(exif, PHOTO_TAG.colorSpace, SRGB));
  // The index R03 means Adobe RGB, and R98 sRGB.
  const index = exif.interop.get(INTEROP_TAG.index);
  if (index && hasText(index.value, 0, 'R03')) setEntry(exif.interop, textEntry(index.tag, 'R98'));
}

/** The standard makes some tags mandatory in each directory, and a source in another format often lacks them. */
function supplyMandatory(exif: Exif, { geometry: { output } }: Changes, profiled: boolean): void {
  const { image, photo, gps, order } = exif;
  supply(image, [
    rationalEntry(TIFF_TAG.xResolution, SCREEN_DENSITY.x, order),
    rationalEntry(TIFF_TAG.yResolution, SCREEN_DENSITY.y, order),
    shortEntry(exif, TIFF_TAG.resolutionUnit, INCHES),
    shortEntry(exif, IMAGE_TAG.yCbCrPositioning, 1),
  ]);
  if (gps.size > 0) supply(gps, [bytesEntry(GPS_VERSION_TAG, 'byte', Uint8Array.of(2, 3, 0, 0))]);
  if (photo.size === 0 && !exif.makerNote) return;
  supply(photo, [
    bytesEntry(PHOTO_TAG.exifVersion, 'undefined', latin1('0232')),
    bytesEntry(PHOTO_TAG.componentsConfiguration, 'undefined', Uint8Array.of(1, 2, 3, 0)),
    bytesEntry(PHOTO_TAG.flashpixVersion, 'undefined', latin1('0100')),
    shortEntry(exif, PHOTO_TAG.colorSpace, profiled ? UNCALIBRATED : SRGB),
    sideEntry(exif, PHOTO_TAG.pixelXDimension, output.width),
    sideEntry(exif, PHOTO_TAG.pixelYDimension, output.height),
  ]);
}

/** Makes the tags true of the output, in place. `profiled` says whether the output has an ICC profile. */
export function correctExif(exif: Exif, changes: Changes, profiled: boolean): Exif {
  correctSubject(exif, changes);
  if (changes.geometry.reprojection) for (const tag of GPS_DIRECTION_TAGS) exif.gps.delete(tag);
  correctSize(exif, changes);
  correctResolutions(exif, changes);
  if (!changes.keepProfile) declareSrgb(exif);
  if (changes.hasNewProfile) {
    replace(mainDirectories(exif), shortEntry(exif, PHOTO_TAG.colorSpace, UNCALIBRATED));
    // Each index names a colour space, and the rest of its directory means nothing without it.
    exif.interop.clear();
  }
  supplyMandatory(exif, changes, profiled || !!changes.hasNewProfile);
  return { ...exif, makerNote: exif.makerNote && withoutPreviews(exif.makerNote) };
}

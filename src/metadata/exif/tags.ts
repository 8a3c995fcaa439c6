import { TIFF_TAG } from '../../containers/tiff-tags.ts';

/** Tags of the first directory, beyond those that `TIFF_TAG` has. */
export const IMAGE_TAG = {
  imageDescription: 0x010e,
  transferFunction: 0x012d,
  artist: 0x013b,
  whitePoint: 0x013e,
  primaryChromaticities: 0x013f,
  yCbCrPositioning: 0x0213,
  xmp: 0x02bc,
  copyright: 0x8298,
  iptc: 0x83bb,
  photoshop: 0x8649,
  photoDirectory: 0x8769,
  gpsDirectory: 0x8825,
  xpTitle: 0x9c9b,
  xpComment: 0x9c9c,
  xpAuthor: 0x9c9d,
  xpKeywords: 0x9c9e,
  xpSubject: 0x9c9f,
} as const;

/** Tags of the Exif directory. */
export const PHOTO_TAG = {
  exifVersion: 0x9000,
  componentsConfiguration: 0x9101,
  compressedBitsPerPixel: 0x9102,
  subjectArea: 0x9214,
  makerNote: 0x927c,
  userComment: 0x9286,
  flashpixVersion: 0xa000,
  colorSpace: 0xa001,
  pixelXDimension: 0xa002,
  pixelYDimension: 0xa003,
  interopDirectory: 0xa005,
  focalPlaneXResolution: 0xa20e,
  focalPlaneYResolution: 0xa20f,
  subjectLocation: 0xa214,
  imageTitle: 0xa436,
  photographer: 0xa437,
  gamma: 0xa500,
} as const;

export const INTEROP_TAG = { index: 1, relatedImageWidth: 0x1001, relatedImageLength: 0x1002 } as const;

export const GPS_VERSION_TAG = 0;

/** GPSImgDirectionRef and GPSImgDirection. */
export const GPS_DIRECTION_TAGS = [0x10, 0x11];

/** Tags that point at a maker's own directory or data, which is not carried: Kodak's, Leaf's and Samsung's among them. */
export const PRIVATE_POINTERS: readonly number[] = [0x8290, 0x8781, 0x888a, 0xa010, 0xa011, 0xfe00];

/** Inclusive ranges of the tags that hold only for the file that they stand in. */
const FILE_BOUND_RANGES = [
  [254, 255], // subfile type
  [258, 266], // sample depth, compression, colour model, halftoning, fill order
  [273, 273], // strips
  [277, 281], // samples, strips, sample range
  [284, 284], // planes
  [286, 293], // position on a page, free space, grey response, fax options
  [297, 297], // page number
  [317, 317], // predictor
  [320, 347], // palette, tiles, sub-images, inks, sample format, clipping path, JPEG tables
  [400, 435], // fax profiles
  [512, 521], // a thumbnail, or old-style JPEG
  [529, 530], // YCbCr coefficients and subsampling
  [532, 532], // YCbCr range
  [0x5010, 0x503b], // GDI+ thumbnail
  [0x80e3, 0x80e6], // SGI's sample layout
  [0x830e, 0x830e], // GeoTIFF's mapping of pixels to the ground, as are the next three
  [0x8480, 0x8482],
  [0x85d8, 0x85d8],
  [0x87af, 0x87b1],
  [0x935c, 0x935c], // Photoshop's layers
  [0xa480, 0xa481], // GDAL's sample statistics
  [0xbc00, 0xbcc5], // JPEG XR's layout
  [0xc612, 0xc613], // DNG: versions, then raw layout and calibration, around its camera and lens names
  [0xc616, 0xc62e],
  [0xc631, 0xcd48],
  [0xea1c, 0xea1c], // Windows' padding
  ...[
    IMAGE_TAG.xmp,
    IMAGE_TAG.iptc,
    IMAGE_TAG.photoshop,
    TIFF_TAG.iccProfile,
    IMAGE_TAG.photoDirectory,
    IMAGE_TAG.gpsDirectory,
    PHOTO_TAG.interopDirectory,
    ...PRIVATE_POINTERS,
  ].map((tag) => [tag, tag]),
];

/** Whether a tag describes how pixels are stored, points into its file, or wraps a block that travels apart. */
export const isFileBound = (tag: number): boolean =>
  FILE_BOUND_RANGES.some(([first, last]) => tag >= first && tag <= last);

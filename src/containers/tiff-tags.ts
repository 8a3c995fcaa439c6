/** The TIFF tags that describe how an image's pixels are stored. */
export const TIFF_TAG = {
  newSubfileType: 254,
  subfileType: 255,
  imageWidth: 256,
  imageLength: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  resolutionUnit: 296,
  predictor: 317,
  colorMap: 320,
  tileWidth: 322,
  tileLength: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  subDirectories: 330,
  extraSamples: 338,
  sampleFormat: 339,
  yCbCrSubsampling: 530,
  iccProfile: 34675,
} as const;

export const PHOTOMETRIC = {
  whiteIsZero: 0,
  grey: 1,
  rgb: 2,
  palette: 3,
  cmyk: 5,
  yCbCr: 6,
  lab: 8,
  logL: 32844,
  logLuv: 32845,
} as const;

export const EXTRA_SAMPLE = { unspecified: 0, premultipliedAlpha: 1, straightAlpha: 2 } as const;

/** Modified Huffman in bytes and in words, Group 3 and Group 4. */
export const FAX_COMPRESSIONS: readonly number[] = [2, 32771, 3, 4];

export const COMPRESSION = {
  none: 1,
  lzw: 5,
  oldJpeg: 6,
  jpeg: 7,
  deflate: 8,
  packBits: 32773,
  oldDeflate: 32946,
  zstandard: 50000,
} as const;

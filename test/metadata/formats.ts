import { jpegSegments } from '../../src/containers/jpeg-segments.ts';
import { pngChunks } from '../../src/containers/png-chunks.ts';
import { embedInGif, extractFromGif } from '../../src/metadata/containers/gif.ts';
import { embedInAvif, extractFromHeif } from '../../src/metadata/containers/heif.ts';
import { embedInJpeg, extractFromJpeg } from '../../src/metadata/containers/jpeg.ts';
import { embedInPng, extractFromPng } from '../../src/metadata/containers/png.ts';
import { embedInTiff, extractFromTiff } from '../../src/metadata/containers/tiff.ts';
import { embedInWebp, extractFromWebp } from '../../src/metadata/containers/webp.ts';

export const FORMATS = {
  jpeg: { extract: (file) => extractFromJpeg(jpegSegments(file)), embed: embedInJpeg },
  png: { extract: (file) => extractFromPng(pngChunks(file)), embed: embedInPng },
  webp: { extract: extractFromWebp, embed: embedInWebp },
  avif: { extract: extractFromHeif, embed: embedInAvif },
  tiff: { extract: extractFromTiff, embed: embedInTiff },
  gif: { extract: extractFromGif, embed: embedInGif },
};

import { bytesOf, type Samples, type Size } from '../base/raster.ts';
import { FIELD, numberEntry } from '../containers/ifd.ts';
import { writeTiffFile } from '../containers/tiff-file.ts';
import { EXTRA_SAMPLE, TIFF_TAG } from '../containers/tiff-tags.ts';

export interface Carried extends Size {
  readonly data: Samples;
  readonly photometric: number;
  readonly alpha: boolean;
}

const ORDER = 'little';

/** An uncompressed TIFF: sharp takes neither a profile nor a colour model along with raw samples. */
export function tiffCarrier({ data, width, height, photometric, alpha }: Carried, icc?: Uint8Array): Buffer {
  const samples = data.length / (width * height);
  const short = (tag: number, ...values: number[]) => numberEntry(tag, 'short', values, ORDER);
  const long = (tag: number, value: number) => numberEntry(tag, 'long', [value], ORDER);
  const entries = [
    long(TIFF_TAG.imageWidth, width),
    long(TIFF_TAG.imageLength, height),
    short(TIFF_TAG.bitsPerSample, ...Array(samples).fill(8 * data.BYTES_PER_ELEMENT)),
    short(TIFF_TAG.photometric, photometric),
    short(TIFF_TAG.samplesPerPixel, samples),
    ...(alpha ? [short(TIFF_TAG.extraSamples, EXTRA_SAMPLE.straightAlpha)] : []),
    ...(icc ? [{ tag: TIFF_TAG.iccProfile, type: FIELD.undefined, count: icc.length, value: icc }] : []),
  ];
  return writeTiffFile([bytesOf(data)], entries, ORDER);
}

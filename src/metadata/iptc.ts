import { attempt } from '../base/attempt.ts';
import type { Size } from '../base/raster.ts';
import { latin1, uint16s, uint32s } from '../bytes/big-endian.ts';
import { ByteReader } from '../bytes/byte-reader.ts';

/** One value of IPTC's Information Interchange Model. */
export interface Dataset {
  readonly record: number;
  readonly number: number;
  readonly data: Uint8Array;
}

export const ENVELOPE_RECORD = 1;
export const APPLICATION_RECORD = 2;

/** Datasets of the application record. */
export const DATASET = {
  version: 0,
  title: 5,
  keywords: 25,
  instructions: 40,
  byline: 80,
  bylineTitle: 85,
  city: 90,
  sublocation: 92,
  state: 95,
  countryCode: 100,
  country: 101,
  jobId: 103,
  headline: 105,
  credit: 110,
  source: 115,
  copyright: 116,
  caption: 120,
  captionWriter: 122,
  imageType: 130,
  orientation: 131,
  previewFormat: 200,
  previewVersion: 201,
  preview: 202,
} as const;

const MARKER = 0x1c;
const HEADER_SIZE = 5;
/** A length with this bit set gives the size of a longer length that follows it. */
const EXTENDED = 0x8000;
const MAX_DATASETS = 10_000;

function readDataset(reader: ByteReader): Dataset {
  const [record, number, length] = [reader.skip(1).u8(), reader.u8(), reader.u16()];
  const size =
    length < EXTENDED ? length : reader.bytes(length - EXTENDED).reduce((sum, byte) => sum * 256 + byte, 0);
  return { record, number, data: reader.bytes(size) };
}

/** The datasets as far as they are sound. `whole` is false if anything but padding follows them. */
export function readIptc(block: Uint8Array): { datasets: Dataset[]; whole: boolean } {
  const reader = new ByteReader(block, 'IPTC');
  const datasets: Dataset[] = [];
  while (
    reader.remaining >= HEADER_SIZE &&
    block[reader.position] === MARKER &&
    datasets.length < MAX_DATASETS
  ) {
    const dataset = attempt(() => readDataset(reader));
    if (!dataset) return { datasets, whole: false };
    datasets.push(dataset);
  }
  const rest = reader.bytes(reader.remaining);
  return { datasets, whole: rest.length < HEADER_SIZE || rest.every((byte) => byte === 0) };
}

export const writeIptc = (datasets: readonly Dataset[]): Buffer =>
  Buffer.concat(
    datasets.flatMap(({ record, number, data }) => [
      Uint8Array.of(MARKER, record, number),
      ...(data.length < EXTENDED ? [uint16s(data.length)] : [uint16s(EXTENDED + 4), uint32s(data.length)]),
      data,
    ]),
  );

const STALE: readonly number[] = [
  DATASET.imageType,
  DATASET.previewFormat,
  DATASET.previewVersion,
  DATASET.preview,
];

/** Later records describe the pixel data of a news wire's own file format. */
const staysTrue = ({ record, number }: Dataset): boolean =>
  record === ENVELOPE_RECORD || (record === APPLICATION_RECORD && !STALE.includes(number));

export function correctIptc(datasets: readonly Dataset[], { width, height }: Size): Dataset[] {
  // Portrait, square or landscape.
  const shape = latin1('PSL'[Math.sign(width - height) + 1]);
  return datasets
    .filter(staysTrue)
    .map((dataset) =>
      dataset.record === APPLICATION_RECORD && dataset.number === DATASET.orientation
        ? { ...dataset, data: shape }
        : dataset,
    );
}

import { type IfdEntry, numberEntry } from '../../containers/ifd.ts';
import { textEntry } from '../../metadata/exif/directories.ts';
import { exifOfEntries } from '../../metadata/exif/write.ts';
import type { PropertySet } from './property-set.ts';

const ORDER = 'little';

type Field = (tag: number, properties: PropertySet, id: number) => IfdEntry | undefined;

const text: Field = (tag, properties, id) => {
  const value = properties.get(id);
  return typeof value === 'string' && value !== '' ? textEntry(tag, value) : undefined;
};

const date: Field = (tag, properties, id) => {
  const value = properties.get(id);
  if (!(value instanceof Date && value.getTime() > 0)) return undefined;
  return textEntry(tag, value.toISOString().slice(0, 19).replaceAll('-', ':').replace('T', ' '));
};

const short: Field = (tag, properties, id) => {
  const value = properties.number(id);
  return value && value > 0 && value < 65536
    ? numberEntry(tag, 'short', [Math.round(value)], ORDER)
    : undefined;
};

const rational: Field = (tag, properties, id) => {
  const value = properties.number(id);
  if (!(value && value > 1e-6 && value < 1e6)) return undefined;
  const parts = value < 1 ? [1000, 1000 / value] : [value * 1000, 1000];
  return numberEntry(tag, 'rational', parts.map(Math.round), ORDER);
};

/** An EXIF tag, its kind, and the property that holds the same fact. */
type Mapping = readonly [tag: number, field: Field, id: number];

const FROM_SUMMARY: readonly Mapping[] = [
  [0x010e, text, 2], // ImageDescription
  [0x013b, text, 4], // Artist
  [0x0131, text, 18], // Software
];

const FROM_IMAGE_INFO: readonly Mapping[] = [
  [0x010e, text, 0x23000003], // ImageDescription
  [0x010f, text, 0x24000000], // Make
  [0x0110, text, 0x24000001], // Model
  [0x0131, text, 0x21000003], // Software
  [0x013b, text, 0x22000003], // Artist
  [0x8298, text, 0x22000000], // Copyright
];

const CAMERA_SETTINGS: readonly Mapping[] = [
  [0x829a, rational, 0x25000001], // ExposureTime
  [0x829d, rational, 0x25000002], // FNumber
  [0x8822, short, 0x25000003], // ExposureProgram
  [0x9003, date, 0x25000000], // DateTimeOriginal
  [0x9206, rational, 0x25000006], // SubjectDistance
  [0x9207, short, 0x25000007], // MeteringMode
  [0x9208, short, 0x25000008], // LightSource
  [0x920a, rational, 0x25000009], // FocalLength
  [0xa215, rational, 0x25000010], // ExposureIndex
  [0xa431, text, 0x24000002], // BodySerialNumber
];

const entriesOf = (mappings: readonly Mapping[], properties?: PropertySet): IfdEntry[] =>
  properties ? mappings.flatMap(([tag, field, id]) => field(tag, properties, id) ?? []) : [];

/** FlashPix predates EXIF 2 and keeps the same facts in property sets. This restates them as an EXIF block. */
export function exifFrom(summary?: PropertySet, imageInfo?: PropertySet): Uint8Array | undefined {
  const main = [...entriesOf(FROM_SUMMARY, summary), ...entriesOf(FROM_IMAGE_INFO, imageInfo)];
  const settings = entriesOf(CAMERA_SETTINGS, imageInfo);
  return main.length + settings.length > 0 ? exifOfEntries(ORDER, main, settings) : undefined;
}

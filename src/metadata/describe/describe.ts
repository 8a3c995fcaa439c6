import { attempt } from '../../base/attempt.ts';
import { bytesOf } from '../../base/raster.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import type { MetadataBlocks } from '../blocks.ts';
import { profileTags } from '../icc.ts';
import { APPLICATION_RECORD, DATASET, type Dataset, readIptc } from '../iptc.ts';
import { decodeText } from '../text.ts';
import { readXmp } from '../xmp/read.ts';
import { AS_WRITTEN, describeExif, exifr } from './exif.ts';
import { binarySummary, type TagGroups, type Tags, type TagValue, toTags } from './values.ts';
import { describePanorama, describeXmp } from './xmp.ts';

function datasetValue({ number, data }: Dataset): TagValue {
  if (number === DATASET.version && data.length === 2) return bytesOf(data).readUInt16BE(0);
  const isBinary = data.some((byte, i) => byte < 9 && i < data.length - 1);
  return isBinary ? binarySummary(data.length) : decodeText(data).replace(/\0$/, '');
}

/** exifr supplies only the names. Its parser reads every text as Latin-1, and stops at the first long dataset. */
function describeIptc(block: Uint8Array): Tags {
  const values = new Map<number, TagValue[]>();
  for (const dataset of readIptc(block).datasets.filter(({ record }) => record === APPLICATION_RECORD)) {
    const list = values.get(dataset.number) ?? [];
    list.push(datasetValue(dataset));
    values.set(dataset.number, list);
  }
  return Object.fromEntries(
    [...values].map(([number, list]) => [
      exifr().tagKeys.get('iptc')?.get(number) ?? number,
      list.length > 1 || number === DATASET.keywords ? list : list[0],
    ]),
  );
}

/** The most bytes that exifr may turn into text, over all of a profile's tags and languages. */
const MAX_PROFILE_TEXT = 2 ** 20;
const MAX_LANGUAGES = 100;

/** exifr trusts the counts in a profile's texts, so they are added up first. */
function textLength(tag: Buffer): number {
  if (hasText(tag, 0, 'desc')) return tag.readUInt32BE(8);
  if (!hasText(tag, 0, 'mluc')) return hasText(tag, 0, 'text') ? tag.length : 0;
  const [count, size] = [tag.readUInt32BE(8), tag.readUInt32BE(12)];
  if (count > MAX_LANGUAGES) return Infinity;
  return Array.from({ length: count }, (_, i) => tag.readUInt32BE(20 + i * size)).reduce((a, b) => a + b, 0);
}

function describeIcc(block: Uint8Array): Tags {
  const tags = profileTags(block);
  if (!tags?.every(({ length }) => length >= 8)) return {};
  if (tags.reduce((sum, tag) => sum + textLength(tag), 0) > MAX_PROFILE_TEXT) return {};
  // This is what `sidecar` calls, without its detour through a promise.
  const parsed: object = exifr().segmentParsers.get('icc').parse(bytesOf(block), AS_WRITTEN);
  // Curves, matrices and tables come as undecoded bytes.
  const entries = Object.entries(parsed).map(([name, value]) => [
    name,
    value instanceof Uint8Array ? binarySummary(value.length) : value,
  ]);
  return toTags(Object.fromEntries(entries));
}

/** The tags of each group that a file has. Never throws: a damaged block is left out. */
export async function describeBlocks(blocks: MetadataBlocks): Promise<TagGroups> {
  const { exif, iptc, icc } = blocks;
  const packet = readXmp(blocks)?.packet;
  const groups = {
    ...(exif && (await describeExif(exif).catch(() => undefined))),
    iptc: iptc && describeIptc(iptc),
    xmp: packet && describeXmp(packet),
    icc: icc && attempt(() => describeIcc(icc)),
    panorama: packet && describePanorama(packet),
  };
  return Object.fromEntries(
    Object.entries(groups).filter(([, tags]) => tags && Object.keys(tags).length > 0),
  );
}

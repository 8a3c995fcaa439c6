import { damaged, unsupported } from '../../base/errors.ts';
import {
  type Channels,
  createRaster,
  maxSample,
  type Raster,
  type Samples,
  type Size,
} from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import { scatterPlane } from '../../packing/planes.ts';
import { expandRuns } from '../../packing/runs.ts';
import type { Header, SourceImage } from '../reader.ts';
import { checkRoom, checkSize } from '../shared/sizes.ts';
import { stillHeader } from '../shared/still.ts';
import { blocksFromText, fieldText } from '../shared/text-fields.ts';
import { FORMAT, HEADER_SIZE, SGI_RUNS, STORAGE } from './format.ts';

interface SgiHeader extends Size {
  readonly storage: number;
  readonly sampleSize: number;
  readonly planes: number;
  readonly brightest: number;
  readonly name: string;
}

/** Gives a row by its number, counted up through the first plane and on through the others. */
type RowSource = (index: number) => Uint8Array;

const OBSOLETE_CONTENT = [
  'dithered 3-3-2 pixels',
  "indices into a screen's colour map",
  'a colour map and no picture',
];

function readSgiHeader(bytes: Buffer): SgiHeader {
  const reader = new ByteReader(bytes, FORMAT).section(HEADER_SIZE).skip(2);
  const [storage, sampleSize] = reader.bytes(2);
  const dimensions = reader.u16();
  const width = reader.u16();
  const rows = reader.u16();
  const depth = reader.u16();
  const brightest = reader.skip(4).u32();
  const name = fieldText(reader.skip(4).bytes(80));
  const content = OBSOLETE_CONTENT[reader.u32() - 1];
  if (content) throw unsupported(FORMAT, content);
  const [height, planes] = [dimensions > 1 ? rows : 1, dimensions > 2 ? depth : 1];
  checkSize(FORMAT, { width, height });
  if (planes === 0) throw damaged(FORMAT, 'it has no channels');
  return { width, height, storage, sampleSize, planes, brightest, name };
}

function verbatimRows(file: ByteReader, { width, sampleSize }: SgiHeader, count: number): RowSource {
  const length = width * sampleSize;
  checkRoom(file, count * length);
  return (index) => file.seek(HEADER_SIZE + index * length).bytes(length);
}

/** Rows may share their bytes, so only a row's own length says whether it can fill the width. */
function compressedRows(
  file: ByteReader,
  { width, height, planes, sampleSize }: SgiHeader,
  count: number,
): RowSource {
  const starts = file.bytes(height * planes * 4);
  const lengths = file.bytes(height * planes * 4);
  const fewest = Math.ceil(width / SGI_RUNS.longest) * 2 * sampleSize;
  // A row's length is capped, because zero control values make no pixels and every row could point at the same endless run
  // of them.
  const most = (width * 2 + 1) * sampleSize;
  const runsOf = (index: number): ByteReader =>
    file
      .seek(starts.readUInt32BE(index * 4))
      .section(Math.min(lengths.readUInt32BE(index * 4), most, file.remaining));
  for (let index = 0; index < count; index++) checkRoom(runsOf(index), fewest);
  const row = new Uint8Array(width * sampleSize);
  return (index) => {
    expandRuns(SGI_RUNS, runsOf(index), row, { unit: sampleSize, controlSize: sampleSize });
    return row;
  };
}

/**
 * Scanners and netpbm use only some of a sample's bits, and state white in the header. Other writers put the brightest
 * sample there, or 255 whatever the depth. So the value is believed only if the picture would otherwise be nearly
 * black, and for 8-bit samples only if it is the white of a whole number of bits.
 */
function isLikelyWhite(white: number, max: number): boolean {
  if (white < 1 || white === 255 || white > max / 4) return false;
  return max > 255 || Number.isInteger(Math.log2(white + 1));
}

function stretchToWhite(data: Samples, white: number): void {
  const max = maxSample(data);
  if (!isLikelyWhite(white, max)) return;
  for (let i = 0; i < data.length; i++) if (data[i] > white) return;
  for (let i = 0; i < data.length; i++) data[i] = (data[i] * max) / white + 0.5;
}

function decode(bytes: Buffer, sgi: SgiHeader, { channels, sampleType, height }: Header): Raster {
  const file = new ByteReader(bytes, FORMAT).seek(HEADER_SIZE);
  const rowAt = (sgi.storage === STORAGE.verbatim ? verbatimRows : compressedRows)(
    file,
    sgi,
    height * channels,
  );
  const raster = createRaster(sgi, channels, sampleType);
  for (let y = 0; y < height; y++) {
    const row = rowOf(raster, height - 1 - y);
    for (let c = 0; c < channels; c++) scatterPlane(rowAt(c * height + y), row, c, channels);
  }
  stretchToWhite(raster.data, sgi.brightest);
  return raster;
}

export async function openSgi(bytes: Buffer): Promise<SourceImage> {
  const sgi = readSgiHeader(bytes);
  const { width, height, planes, sampleSize, name } = sgi;
  const header = stillHeader({
    width,
    height,
    channels: Math.min(planes, 4) as Channels,
    sampleType: sampleSize === 2 ? 'uint16' : 'uint8',
    bitsPerPixel: planes * sampleSize * 8,
  });
  return {
    header,
    // "no name" is what SGI's own library writes when it is given none.
    metadata: () => blocksFromText(name === 'no name' ? {} : { description: name }),
    decode: async () => decode(bytes, sgi, header),
  };
}

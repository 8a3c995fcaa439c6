import { damaged } from '../../base/errors.ts';
import { bytesOf } from '../../base/raster.ts';
import { numberEntry, readIfd, TIFF_HEADER_SIZE, writeIfd, writeTiffHeader } from '../../containers/ifd.ts';
import { COMPRESSION, TIFF_TAG } from '../../containers/tiff-tags.ts';
import { withSampleType } from '../../operations/convert.ts';
import { openJxl } from '../jxl/read.ts';
import { type Page, SAMPLE_FORMAT } from '../tiff/read/page.ts';
import { blocksOf, DNG_VERSION_TAG, FORMAT } from './recognise.ts';

// DNG 1.7 may code a sensor's data as JPEG XL, which this build of LibRaw cannot read. libjxl unpacks it first.

export const JPEG_XL_COMPRESSION = 52546;

const ROW_INTERLEAVE_TAG = 0xc71f;
const COLUMN_INTERLEAVE_TAG = 0xcd43;
const WHITE_LEVEL_TAG = 0xc61d;
const PRIVATE_DATA_TAG = 0xc634;
const OPCODES_TAG = 0xc741;
const MAP_POLYNOMIAL = 8;

/** Lossy files store their samples through a polynomial, which LibRaw undoes only for the older lossy coding. */
function hasPolynomial(page: Page): boolean {
  const list = bytesOf(page.bytes(OPCODES_TAG) ?? new Uint8Array());
  for (let at = 4; at + 16 <= list.length; at += 16 + list.readUInt32BE(at + 12))
    if (list.readUInt32BE(at) === MAP_POLYNOMIAL) return true;
  return false;
}

export const canUnpack = (page: Page): boolean =>
  page.compression === JPEG_XL_COMPRESSION &&
  page.format === SAMPLE_FORMAT.unsigned &&
  page.bits <= 16 &&
  !page.planar &&
  !hasPolynomial(page);

/** Where each stored row or column belongs. A mosaic is stored with each of its colours gathered together. */
const placesOf = (length: number, factor: number): number[] =>
  Array.from({ length }, (_, i) => i).sort((a, b) => (a % factor) - (b % factor));

async function decodeSamples(file: Buffer, page: Page): Promise<Uint16Array> {
  const { width, height, samples } = page;
  const blockWidth = page.number(TIFF_TAG.tileWidth, width);
  const blockHeight = page.number(page.tiled ? TIFF_TAG.tileLength : TIFF_TAG.rowsPerStrip, height);
  const across = Math.ceil(width / blockWidth);
  const columns = placesOf(width, page.number(COLUMN_INTERLEAVE_TAG, 1));
  const rows = placesOf(height, page.number(ROW_INTERLEAVE_TAG, 1));
  const blocks = blocksOf(page);
  if (blocks.length !== across * Math.ceil(height / blockHeight))
    throw damaged(FORMAT, 'its tiles do not fill it');
  const result = new Uint16Array(width * height * samples);
  for (const [i, { start, end }] of blocks.entries()) {
    const image = await openJxl(file.subarray(start, end), 0);
    const { header } = image;
    if (header.width > blockWidth || header.height > blockHeight || header.channels !== samples)
      throw damaged(FORMAT, 'a tile has the wrong size');
    const { data } = withSampleType(await image.decode(), 'uint16');
    // libjxl stretches samples of any depth to the whole range.
    const scale = (2 ** Math.min(16, header.bitsPerPixel / samples) - 1) / 65535;
    const [left, top] = [(i % across) * blockWidth, Math.floor(i / across) * blockHeight];
    for (let y = 0; y < header.height && top + y < height; y++) {
      for (let x = 0; x < header.width && left + x < width; x++) {
        const from = (y * header.width + x) * samples;
        const to = (rows[top + y] * width + columns[left + x]) * samples;
        for (let c = 0; c < samples; c++) result[to + c] = data[from + c] * scale + 0.5;
      }
    }
  }
  return result;
}

/** A DNG of one directory, with the same facts as `first` and `page`, and the samples of `page` stored plainly. */
export async function unpackedDng(file: Buffer, first: Page, page: Page): Promise<Buffer> {
  const { order } = page.structure;
  const strip = Buffer.from((await decodeSamples(file, page)).buffer);
  if (order === 'big') strip.swap16();
  const own = [
    [WHITE_LEVEL_TAG, page.number(WHITE_LEVEL_TAG, 2 ** page.bits - 1)],
    [TIFF_TAG.imageWidth, page.width],
    [TIFF_TAG.imageLength, page.height],
    [TIFF_TAG.bitsPerSample, 16],
    [TIFF_TAG.compression, COMPRESSION.none],
    [TIFF_TAG.photometric, page.photometric],
    [TIFF_TAG.samplesPerPixel, page.samples],
    [TIFF_TAG.stripOffsets, TIFF_HEADER_SIZE],
    [TIFF_TAG.stripByteCounts, strip.length],
  ].map(([tag, value]) => numberEntry(tag, value > 0xffff ? 'long' : 'short', [value], order));
  // Besides DNG's own tags, LibRaw needs the camera's make and model, and the mosaic's pattern.
  const isNeeded = (tag: number) =>
    tag >= DNG_VERSION_TAG ? tag !== PRIVATE_DATA_TAG : [0x10f, 0x110, 0x828d, 0x828e].includes(tag);
  const kept = [first, page]
    .flatMap(({ structure, offset }) => readIfd(structure, offset).entries)
    .filter(({ tag }) => isNeeded(tag));
  const entries = new Map([...kept, ...own].map((entry) => [entry.tag, entry]));
  const at = TIFF_HEADER_SIZE + strip.length;
  return Buffer.concat([writeTiffHeader(at, order), strip, writeIfd([...entries.values()], at, order)]);
}

import { damaged, TruesizeError, unsupported } from '../../../base/errors.ts';
import type { Size } from '../../../base/raster.ts';
import { ByteReader } from '../../../bytes/byte-reader.ts';
import { COMPRESSION, TIFF_TAG } from '../../../containers/tiff-tags.ts';
import { rowLength } from '../../../packing/pixel-formats.ts';
import { decodeJpegTile } from '../../shared/jpeg-tile.ts';
import { checkSize } from '../../shared/sizes.ts';
import { decompressorFor } from './decompress.ts';
import { oldJpegStreams, wholeStream } from './old-jpeg.ts';
import type { Page } from './page.ts';
import type { Rows } from './predictor.ts';
import { readSamples } from './samples.ts';
import { groupedLength, subsamplingOf, ungroup } from './subsampling.ts';

/** A strip or a tile, or a slice of one, decoded. Its size is the part of it that lies in the image. */
export interface Block extends Size {
  readonly left: number;
  readonly top: number;
  /** The first of a pixel's samples that the block holds. It is 0 unless planes are separate. */
  readonly plane: number;
  readonly rows: Rows;
  readonly samples: ArrayLike<number>;
}

const JPEG_TABLES_TAG = 347;
const LOW_BIT_FIRST = 2;

/** Overhanging tiles and hidden channels are decoded too. These keep that work in proportion to the pixel limit. */
const MAX_BYTES_PER_PIXEL = 64;
const SPARE_BYTES = 2 ** 26;
const MAX_BLOCK_BYTES = 2 ** 31 - 1;

const REVERSED_BITS = new Uint8Array(256).map((_, byte) =>
  Number.parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2),
);

interface Grid extends Size {
  readonly across: number;
  readonly perPlane: number;
  readonly step: number;
}

export function gridOf(page: Page): Grid {
  const width = page.number(TIFF_TAG.tileWidth, page.width);
  const stripHeight = Math.min(page.number(TIFF_TAG.rowsPerStrip, 0) || page.height, page.height);
  const height = page.tiled ? page.number(TIFF_TAG.tileLength, 0) : stripHeight;
  checkSize('TIFF', { width, height });
  const across = Math.ceil(page.width / width);
  const perPlane = across * Math.ceil(page.height / height);
  const step = page.planar ? 1 : page.samples;
  const blockBytes = rowLength(width * step, page.bits) * height;
  if (
    blockBytes > MAX_BLOCK_BYTES ||
    blockBytes * perPlane > MAX_BYTES_PER_PIXEL * page.width * page.height + SPARE_BYTES
  ) {
    throw new TruesizeError(
      'too_costly',
      'The TIFF file has too many channels, or too large strips or tiles.',
    );
  }
  return { width, height, across, perPlane, step };
}

/** Each block's stored bytes. A sparse file, as GDAL writes, has none for blocks that are all zeros. */
function storedBlocks(page: Page, count: number): (index: number) => Buffer | undefined {
  const either = (...tags: number[]) =>
    tags.map((tag) => page.numbers(tag, count)).find(({ length }) => length) ?? [];
  const offsets = either(TIFF_TAG.tileOffsets, TIFF_TAG.stripOffsets);
  const lengths = either(TIFF_TAG.tileByteCounts, TIFF_TAG.stripByteCounts);
  const whole = page.compression === COMPRESSION.oldJpeg && count === 1 && wholeStream(page, offsets);
  if (whole) return () => whole;
  if (offsets.length < count) throw damaged('TIFF', 'it is cut short, or lists too few strips or tiles');
  const reader = new ByteReader(page.structure.bytes, 'TIFF');
  return (index) => {
    if (offsets[index] === 0 && lengths[index] === 0) return undefined;
    return reader.seek(offsets[index]).bytes(lengths[index] || reader.remaining);
  };
}

/** The blocks that hold the given samples of each pixel, band after band from the top. */
export function* storedBlocksOf(
  page: Page,
  wanted: readonly number[],
): Generator<Omit<Block, 'samples'> & { stored?: Buffer }> {
  const grid = gridOf(page);
  const storedAt = storedBlocks(page, grid.perPlane * (page.planar ? page.samples : 1));
  for (let index = 0; index < grid.perPlane; index++) {
    for (const plane of page.planar ? wanted : [0]) {
      const left = (index % grid.across) * grid.width;
      const top = Math.floor(index / grid.across) * grid.height;
      const width = Math.min(grid.width, page.width - left);
      const height = Math.min(grid.height, page.height - top);
      const rows = { length: grid.width * grid.step, count: height, step: grid.step };
      yield { left, top, width, height, plane, rows, stored: storedAt(plane * grid.perPlane + index) };
    }
  }
}

const cutShort = () => damaged('TIFF', 'a strip or tile is cut short');

/** The blocks of a page that is compressed by JPEG, decoded. */
export async function* jpegBlocks(page: Page, wanted: readonly number[]): AsyncGenerator<Block> {
  const grid = gridOf(page);
  if (page.bits !== 8 || grid.step > 4) throw unsupported('TIFF', 'JPEG of over 8 bits or four channels');
  const shared = {
    ...grid,
    format: 'TIFF',
    tables: page.bytes(JPEG_TABLES_TAG),
    components: grid.step,
    yCbCr: false,
  };
  let rebuild: ReturnType<typeof oldJpegStreams> | undefined;
  for (const { stored, ...block } of storedBlocksOf(page, wanted)) {
    if (page.compression === COMPRESSION.oldJpeg) rebuild ??= oldJpegStreams(page, stored ?? Buffer.alloc(0));
    const length = block.rows.length * block.height;
    const data = stored && (rebuild?.(stored, { width: grid.width, height: block.height }) ?? stored);
    const samples = data ? await decodeJpegTile({ ...shared, data }) : new Uint8Array(length);
    if (samples.length < length) throw cutShort();
    yield { ...block, samples };
  }
}

/** A strip may be the whole picture, so blocks are decoded in slices of about this size. */
const SLICE_BYTES = 64 * 1024;
/** Subsampled rows are stored in groups of up to this many. */
const SLICE_MULTIPLE = 4;

export function sliceRowsOf(page: Page, { width, height, step }: Grid): number {
  const rows = SLICE_BYTES / rowLength(width * step, page.bits);
  return Math.min(height, SLICE_MULTIPLE * Math.ceil(rows / SLICE_MULTIPLE));
}

/** The blocks of any other page, decoded in slices. Each is valid until the next is asked for. */
export function* losslessBlocks(page: Page, wanted: readonly number[]): Generator<Block> {
  const grid = gridOf(page);
  const decompressor = decompressorFor(page.compression);
  const reversed = page.number(TIFF_TAG.fillOrder, 1) === LOW_BIT_FIRST;
  const subsampling = subsamplingOf(page);
  const grouped = subsampling.some((step) => step > 1);
  if (grouped && (grid.step !== 3 || page.bits !== 8))
    throw unsupported('TIFF', 'subsampled YCbCr that is deep or planar');
  const lengthOf = (height: number) =>
    grouped
      ? groupedLength(grid.width, height, subsampling)
      : rowLength(grid.width * grid.step, page.bits) * height;
  const sliceRows = sliceRowsOf(page, grid);
  const bytes = new Uint8Array(lengthOf(sliceRows));
  const open = decompressor({ block: lengthOf(grid.height), slice: bytes.length });

  function samplesOf(expanded: Uint8Array, rows: Rows): ArrayLike<number> {
    if (expanded.length < lengthOf(rows.count)) throw cutShort();
    if (grouped) return ungroup(expanded, grid.width, rows.count, subsampling);
    bytes.set(expanded);
    return readSamples(page, bytes, rows);
  }

  for (const { stored, ...block } of storedBlocksOf(page, wanted)) {
    const source = stored && open(reversed ? stored.map((byte) => REVERSED_BITS[byte]) : stored);
    for (let done = 0; done < block.height; done += sliceRows) {
      const count = Math.min(sliceRows, block.height - done);
      const rows = { ...block.rows, count };
      const samples = source
        ? samplesOf(source.read(lengthOf(count)), rows)
        : new Uint8Array(rows.length * count);
      if (done + count === block.height) source?.finish?.();
      yield { ...block, top: block.top + done, height: count, rows, samples };
    }
  }
}

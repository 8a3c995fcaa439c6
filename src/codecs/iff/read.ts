import { attempt } from '../../base/attempt.ts';
import { damaged, unsupported } from '../../base/errors.ts';
import { bytesPerSample, createRaster, type Raster } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { expandRuns, FLAGGED_REPEATS } from '../../packing/runs.ts';
import type { Header, SourceImage } from '../reader.ts';
import { BLACK_MATTE, fitsMatte, removeMatte } from '../shared/matte.ts';
import { checkRoom, checkSize } from '../shared/sizes.ts';
import { stillHeader } from '../shared/still.ts';
import { blocksFromText, exifDateTime, fieldText, type TextFields } from '../shared/text-fields.ts';
import { ALIGNMENT, COMPRESSION, FLAGS, FORMAT, MOST_TILES, type Tile, tileRowStart } from './format.ts';

const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';
const LONGEST_TEXT = 4096;

interface Chunk {
  readonly body: ByteReader;
  /** The length as declared. OpenImageIO counts padding in the last chunk that it does not write. */
  readonly length: number;
}

/** The chunks with this tag. Groups are stepped into, since a file holds only one picture. */
function* chunks(bytes: Buffer, wanted: string): Generator<Chunk> {
  const file = new ByteReader(bytes, FORMAT);
  const end = file.skip(4).u32() + 8;
  for (file.skip(4); file.position < end && file.remaining > 0; ) {
    const [tag, length] = [file.latin1(4), file.u32()];
    const stored = length - file.remaining < ALIGNMENT ? Math.min(length, file.remaining) : length;
    if (tag === wanted) yield { body: file.section(stored), length };
    else file.skip(tag === 'FOR4' ? 4 : stored);
    file.skip(Math.min(file.remaining, -file.position & (ALIGNMENT - 1)));
  }
}

function readIffHeader(bytes: Buffer): Header {
  const [chunk] = chunks(bytes, 'TBHD');
  if (!chunk) throw damaged(FORMAT, 'it has no header');
  const fields = chunk.body;
  const width = fields.u32();
  const height = fields.u32();
  const flags = fields.skip(4).u32();
  const depth = fields.u16();
  const compression = fields.skip(2).u32();
  checkSize(FORMAT, { width, height });
  if (!(flags & FLAGS.rgb)) throw unsupported(FORMAT, 'a depth map or a mask without colour');
  if (depth > 1) throw unsupported(FORMAT, 'floating-point samples');
  if (compression > COMPRESSION.runLength) throw unsupported(FORMAT, `compression method ${compression}`);
  const channels = flags & FLAGS.alpha ? 4 : 3;
  const sampleType = depth ? 'uint16' : 'uint8';
  return stillHeader({
    width,
    height,
    channels,
    sampleType,
    bitsPerPixel: channels * 8 * bytesPerSample(sampleType),
  });
}

function readText(bytes: Buffer): TextFields {
  const [artist, date] = ['AUTH', 'DATE'].map((tag) => {
    const [chunk] = chunks(bytes, tag);
    return chunk && fieldText(chunk.body.data.subarray(0, LONGEST_TEXT));
  });
  // As C's ctime writes it: "Fri Apr 14 01:45:53 2017".
  const [, month, ...numbers] = /^\w+ (\w{3}) +(\d+) (\d+):(\d+):(\d+) (\d{4})$/.exec(date ?? '') ?? [];
  const [day, hour, minute, second, year] = numbers.map(Number);
  const known = MONTHS.indexOf(month) % 3 === 0;
  return {
    artist,
    dateTime: known
      ? exifDateTime([year, MONTHS.indexOf(month) / 3 + 1, day, hour, minute, second])
      : undefined,
  };
}

function readTile(body: ByteReader, { width, height }: Header): Tile {
  const [x, y, right, top] = [body.u16(), body.u16(), body.u16(), body.u16()];
  if (x > right || y > top || right >= width || top >= height)
    throw damaged(FORMAT, 'a tile lies outside the picture');
  return { x, y, width: right - x + 1, height: top - y + 1 };
}

/**
 * Rectangles cover the picture exactly once if their areas add up to its own, and its four corners are the
 * only points where an odd number of theirs meet.
 */
function checkTiles(bytes: Buffer, header: Header): void {
  const corners = new Set<number>();
  const toggleCorners = ({ x, y, width, height }: Tile): void => {
    for (const row of [y, y + height]) {
      for (const column of [x, x + width]) {
        const key = row * (header.width + 1) + column;
        if (!corners.delete(key)) corners.add(key);
      }
    }
  };
  let [area, count] = [0, 0];
  for (const { body } of chunks(bytes, 'RGBA')) {
    if (++count > MOST_TILES) throw damaged(FORMAT, 'it has more tiles than its header can count');
    const tile = readTile(body, header);
    const pixels = tile.width * tile.height;
    checkRoom(body, (pixels / FLAGGED_REPEATS.longest) * 2 * (header.bitsPerPixel / 8));
    area += pixels;
    toggleCorners(tile);
  }
  toggleCorners({ ...header, x: 0, y: 0 });
  if (area !== header.width * header.height || corners.size > 0) {
    throw damaged(FORMAT, 'its tiles do not cover the picture');
  }
}

/**
 * Channels are stored in reverse order. An uncompressed tile holds whole big-endian pixels. A compressed one holds a
 * plane for each byte of a pixel, with all the high bytes before all the low ones.
 */
function drawTile({ body, length }: Chunk, tile: Tile, raster: Raster): void {
  const { data, channels } = raster;
  const [size, pixels] = [data.BYTES_PER_ELEMENT, tile.width * tile.height];
  const plainSize = pixels * channels * size;
  const planar = length - body.position < plainSize;
  const stored = planar ? new Uint8Array(plainSize) : body.bytes(plainSize);
  if (planar) expandRuns(FLAGGED_REPEATS, body, stored);
  const [pixelStep, channelStep, lowByte] = planar
    ? [1, pixels, pixels * channels]
    : [channels * size, size, 1];
  for (let c = 0; c < channels; c++) {
    for (let row = 0, from = (channels - 1 - c) * channelStep; row < tile.height; row++) {
      let to = tileRowStart(raster, tile, row) + c;
      for (let x = 0; x < tile.width; x++, from += pixelStep, to += channels) {
        data[to] = size === 1 ? stored[from] : (stored[from] << 8) | stored[from + lowByte];
      }
    }
  }
}

function decode(bytes: Buffer, header: Header): Raster {
  checkTiles(bytes, header);
  const raster = createRaster(header, header.channels, header.sampleType);
  for (const chunk of chunks(bytes, 'RGBA')) drawTile(chunk, readTile(chunk.body, header), raster);
  // Only Maya's own files give a version. They are renders, whose colour is premultiplied.
  const [version] = chunks(bytes, 'FVER');
  if (version && raster.channels === 4 && fitsMatte(raster, BLACK_MATTE)) removeMatte(raster, BLACK_MATTE);
  return raster;
}

export async function openIff(bytes: Buffer): Promise<SourceImage> {
  const header = readIffHeader(bytes);
  return {
    header,
    metadata: () => blocksFromText(attempt(() => readText(bytes)) ?? {}),
    decode: async () => decode(bytes, header),
  };
}

import { damaged, unsupported } from '../../base/errors.ts';
import { type Channels, createRaster, type Raster, type Size } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { decodeJpegTile } from '../shared/jpeg-tile.ts';

/** Every FlashPix stream starts with a class and version block, from whose end offsets are counted. */
export const STREAM_HEADER_BYTES = 28;

/** The only size that the standard allows. */
const TILE_SIDE = 64;
const TILE_ENTRY_BYTES = 16;
const COMPRESSION = { none: 0, singleColour: 1, jpeg: 2 } as const;

/** One level of the resolution pyramid. */
interface Subimage extends Size {
  readonly channels: Channels;
  readonly tileTable: ByteReader;
}

interface TileSource {
  readonly data: Buffer;
  /** The shared JPEG tables with this index, counted from 1. */
  jpegTables(index: number): Uint8Array | undefined;
}

const tilesIn = (length: number): number => Math.ceil(length / TILE_SIDE);

export function readSubimage(stream: Buffer): Subimage {
  const reader = new ByteReader(stream.subarray(STREAM_HEADER_BYTES), 'FlashPix', 'little').skip(4);
  const [width, height, tiles, tileWidth, tileHeight, channels, tableOffset] = Array.from({ length: 7 }, () =>
    reader.u32(),
  );
  const tiled = tileWidth === TILE_SIDE && tileHeight === TILE_SIDE;
  if (!tiled || tiles === 0 || tiles !== tilesIn(width) * tilesIn(height)) {
    throw damaged('FlashPix', 'its tiles do not cover the image');
  }
  if (channels < 1 || channels > 4) throw unsupported('FlashPix', `${channels} channels`);
  const tileTable = reader.seek(tableOffset).section(tiles * TILE_ENTRY_BYTES);
  return { width, height, channels: channels as Channels, tileTable };
}

async function readTile({ channels, tileTable }: Subimage, index: number, source: TileSource) {
  const entry = tileTable.seek(index * TILE_ENTRY_BYTES);
  const offset = entry.u32();
  const length = entry.u32();
  const compression = entry.u32();
  const subtype = entry.bytes(4);
  if (compression === COMPRESSION.singleColour) {
    return Buffer.alloc(TILE_SIDE * TILE_SIDE * channels, subtype.subarray(0, channels));
  }
  const data = new ByteReader(source.data, 'FlashPix').seek(STREAM_HEADER_BYTES + offset).bytes(length);
  if (compression === COMPRESSION.none) return data;
  if (compression !== COMPRESSION.jpeg) throw damaged('FlashPix', 'a tile is marked as invalid');
  const [, , converted, tables] = subtype;
  return decodeJpegTile({
    format: 'FlashPix',
    data,
    tables: source.jpegTables(tables),
    width: TILE_SIDE,
    height: TILE_SIDE,
    components: channels,
    yCbCr: converted !== 0 && channels >= 3,
  });
}

/** Tiles at the right and bottom are stored whole, and overhang the image. */
function placeTile({ data, width, height, channels }: Raster, tile: Uint8Array, left: number, top: number) {
  const stride = TILE_SIDE * channels;
  if (tile.length < stride * TILE_SIDE) throw damaged('FlashPix', 'a tile is cut short');
  const used = Math.min(TILE_SIDE, width - left) * channels;
  for (let y = 0; y < Math.min(TILE_SIDE, height - top); y++) {
    data.set(tile.subarray(y * stride, y * stride + used), ((top + y) * width + left) * channels);
  }
}

/** The channels as stored. */
export async function decodeSubimage(subimage: Subimage, source: TileSource): Promise<Raster> {
  const raster = createRaster(subimage, subimage.channels, 'uint8');
  let index = 0;
  for (let top = 0; top < raster.height; top += TILE_SIDE) {
    for (let left = 0; left < raster.width; left += TILE_SIDE) {
      placeTile(raster, await readTile(subimage, index++, source), left, top);
    }
  }
  return raster;
}

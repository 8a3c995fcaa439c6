import type { Raster, Size } from '../../base/raster.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import { compressRuns, FLAGGED_REPEATS } from '../../packing/runs.ts';
import { ALIGNMENT, COMPRESSION, FLAGS, MOST_TILES, type Tile, tileRowStart } from './format.ts';

const USUAL_TILE_SIDE = 64;

function tilesOf({ width, height }: Size): Tile[] {
  let side = USUAL_TILE_SIDE;
  while (Math.ceil(width / side) * Math.ceil(height / side) > MOST_TILES) side *= 2;
  const tiles: Tile[] = [];
  for (let y = 0; y < height; y += side) {
    for (let x = 0; x < width; x += side) {
      tiles.push({ x, y, width: Math.min(side, width - x), height: Math.min(side, height - y) });
    }
  }
  return tiles;
}

/** Copies a tile's samples in reverse channel order, with the given distances between pixels and between channels. */
function arrange(raster: Raster, tile: Tile, pixelStep: number, channelStep: number): Uint8Array {
  const { data, channels } = raster;
  const stored = new Uint8Array(tile.width * tile.height * channels);
  for (let c = 0; c < channels; c++) {
    for (let row = 0, to = (channels - 1 - c) * channelStep; row < tile.height; row++) {
      let from = tileRowStart(raster, tile, row) + c;
      for (let x = 0; x < tile.width; x++, from += channels, to += pixelStep) stored[to] = data[from];
    }
  }
  return stored;
}

/** Readers take a tile to be compressed when it is shorter than its pixels, some of them counting its padding. */
function encodeTile(raster: Raster, tile: Tile): Uint8Array {
  const pixels = tile.width * tile.height;
  const planes = arrange(raster, tile, 1, pixels);
  const runs = Buffer.concat(
    Array.from({ length: raster.channels }, (_, c) =>
      compressRuns(FLAGGED_REPEATS, planes.subarray(c * pixels, (c + 1) * pixels)),
    ),
  );
  return runs.length + ALIGNMENT <= planes.length ? runs : arrange(raster, tile, raster.channels, 1);
}

function writeChunk(file: ByteWriter, tag: string, writeBody: () => void): void {
  file.latin1(tag).section(writeBody).align(ALIGNMENT);
}

export function writeIff(raster: Raster): Uint8Array {
  const tiles = tilesOf(raster);
  const flags = FLAGS.rgb | (raster.channels === 4 ? FLAGS.alpha : 0);
  const file = new ByteWriter();
  writeChunk(file, 'FOR4', () => {
    writeChunk(file.latin1('CIMG'), 'TBHD', () => {
      // Square pixels, 8-bit samples, and an origin of 0, 0.
      file
        .u32(raster.width, raster.height)
        .u16(1, 1)
        .u32(flags)
        .u16(0, tiles.length)
        .u32(COMPRESSION.runLength, 0, 0);
    });
    writeChunk(file, 'FOR4', () => {
      file.latin1('TBMP');
      for (const tile of tiles) {
        const { x, y, width, height } = tile;
        writeChunk(file, 'RGBA', () =>
          file.u16(x, y, x + width - 1, y + height - 1).bytes(encodeTile(raster, tile)),
        );
      }
    });
  });
  return file.written;
}

import { channelsFor, createRaster, hasAlpha, isGrey, type Raster } from '../../base/raster.ts';
import { uint16s, uint32s } from '../../bytes/big-endian.ts';
import { withChannels } from '../../operations/convert.ts';
import { gatherPlane } from '../../packing/planes.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import { MARKER, readMainHeader, TILE_HEADER_BYTES } from './codestream.ts';
import { encodeCodestream } from './openjpeg.ts';

// Each tile's colour and alpha are coded as images of their own, and their packets are then joined. That bounds
// the encoder's memory, and keeps alpha exact while colour is lossy.

/** A multiple of the code blocks' side at the coarsest level, so a tile is coded as it would be at the origin. */
export const TILE_SIDE = 4096;

/** An unsigned 8-bit component with a sample at every pixel. */
const COMPONENT = Uint8Array.of(7, 1, 1);

/** A single component's coding style leaves out the bytes before this offset, which concern all components. */
const SHARED_STYLE_END = 5;

/**
 * JPEG 2000 has no scale of quality, only a size to meet. We take the size of a JPEG at the same setting, which follows
 * both the picture's detail and the scale that people know.
 */
const sizeForQuality = async (raster: Raster, quality: number): Promise<number> =>
  (await encodeWithSharp(raster, 'jpeg', { quality })).length;

function segment(marker: number, ...parts: Uint8Array[]): Buffer {
  const data = Buffer.concat(parts);
  return Buffer.concat([uint16s(marker, data.length + 2), data]);
}

async function encodeApart(raster: Raster, targetBytes?: number) {
  const { segments, rest } = readMainHeader(await encodeCodestream(raster, targetBytes));
  const [coding, quantisation] = [MARKER.coding, MARKER.quantisation].map(
    (marker) => segments.get(marker) ?? Buffer.alloc(0),
  );
  // Between the start-of-data marker and the end marker.
  return { coding, quantisation, packets: rest.skip(TILE_HEADER_BYTES + 2).bytes(rest.remaining - 2) };
}

/** `style` is the marker segments that say how to decode `packets`. */
async function encodeTile(
  tile: Raster,
  quality: number | undefined,
): Promise<{ style: Buffer; packets: Buffer[] }> {
  const { channels } = tile;
  const colours = withChannels(tile, channelsFor(isGrey(channels), false));
  const main = await encodeApart(colours, quality && (await sizeForQuality(colours, quality)));
  const style = [segment(MARKER.coding, main.coding), segment(MARKER.quantisation, main.quantisation)];
  if (!hasAlpha(channels)) return { style: Buffer.concat(style), packets: [main.packets] };
  const last = channels - 1;
  const alpha = await encodeApart({ ...tile, channels: 1, data: gatherPlane(tile.data, last, channels) });
  style.push(
    segment(
      MARKER.componentCoding,
      Uint8Array.of(last, alpha.coding[0]),
      alpha.coding.subarray(SHARED_STYLE_END),
    ),
    segment(MARKER.componentQuantisation, Uint8Array.of(last), alpha.quantisation),
  );
  return { style: Buffer.concat(style), packets: [main.packets, alpha.packets] };
}

function* tilesOf({ data, width, height, channels }: Raster): Generator<Raster> {
  for (let top = 0; top < height; top += TILE_SIDE) {
    for (let left = 0; left < width; left += TILE_SIDE) {
      const size = { width: Math.min(TILE_SIDE, width - left), height: Math.min(TILE_SIDE, height - top) };
      const tile = createRaster(size, channels, 'uint8');
      for (let y = 0; y < size.height; y++) {
        const start = ((top + y) * width + left) * channels;
        tile.data.set(data.subarray(start, start + size.width * channels), y * size.width * channels);
      }
      yield tile;
    }
  }
}

/** Lossless where no quality is given. */
export async function writeCodestream(raster: Raster, quality?: number): Promise<Buffer> {
  const { width, height, channels } = raster;
  const grid = uint32s(width, height, 0, 0, Math.min(width, TILE_SIDE), Math.min(height, TILE_SIDE), 0, 0);
  const size = segment(MARKER.size, uint16s(0), grid, uint16s(channels), ...Array(channels).fill(COMPONENT));
  const parts = [uint16s(MARKER.startOfCodestream), size];
  let [number, mainStyle]: [number, Buffer?] = [0];
  for (const tile of tilesOf(raster)) {
    const { style, packets } = await encodeTile(tile, quality);
    if (!mainStyle) parts.push(style);
    mainStyle ??= style;
    // A sliver at the edge has fewer wavelet levels, and says so itself.
    const body = [...(style.equals(mainStyle) ? [] : [style]), uint16s(MARKER.startOfData), ...packets];
    const length = body.reduce((sum, part) => sum + part.length, TILE_HEADER_BYTES);
    parts.push(segment(MARKER.startOfTile, uint16s(number++), uint32s(length), Uint8Array.of(0, 1)), ...body);
  }
  return Buffer.concat([...parts, uint16s(MARKER.end)]);
}
